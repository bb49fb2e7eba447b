using System.Data.SqlTypes;

namespace SqlVolley.TestSupport;

/// <summary>
/// Seeded rows whose values fit their columns exactly, and lie at the edges of their types about half of the time.
/// </summary>
/// <param name="seed">The seed.</param>
/// <param name="nullChance">The share of NULLs.</param>
/// <param name="finestTicks">The smallest step of time: 1 for 100 ns, or more for a server that keeps less.</param>
/// <param name="widestDecimal">The most digits that a decimal has.</param>
public sealed class AllTypesGenerator(int seed, double nullChance, long finestTicks = 1, int widestDecimal = 38)
{
    private const string Latin = "abcXYZ09éß€'";
    private const string Unicode = "abcé東Ж'\u200F";

    private readonly Random _random = new(seed);

    public List<AllTypes> Rows(int count) => [.. Enumerable.Range(0, count).Select(Row)];

    private AllTypes Row(int id) => new()
    {
        Id = id,
        Bit = Maybe(_random.Next(2) == 0),
        Tiny = Maybe((byte)Between(0, 255)),
        Small = Maybe((short)Between(short.MinValue, short.MaxValue)),
        Int = Maybe((int)Between(int.MinValue, int.MaxValue)),
        Big = Maybe(Between(long.MinValue, long.MaxValue)),
        Signed = Maybe((sbyte)Between(sbyte.MinValue, sbyte.MaxValue)),
        Unsigned16 = Maybe((ushort)Between(0, ushort.MaxValue)),
        Unsigned32 = Maybe((uint)Between(0, uint.MaxValue)),
        Unsigned64 = Maybe((ulong)Between(long.MinValue, long.MaxValue) ^ (1UL << 63)),
        Real = Maybe(Pick(float.MinValue, float.MaxValue, 0f, 1.17549435E-38f, _random.NextSingle() - 0.5f)),
        Float = Maybe(Pick(double.MinValue, double.MaxValue, 0d, 2.2250738585072014E-308, _random.NextDouble() - 0.5)),
        Narrow = Maybe(Between(-9_999_999, 9_999_999) / 100m),
        Whole = Maybe((decimal)Between(-999_999_999_999_999_999, 999_999_999_999_999_999)),
        Wide = Maybe(Pick(1, -1) * (Between(0, 99_999_999_999_999) + (Between(0, 99_999_999_999_999) / 100_000_000_000_000m))),
        Widest = Maybe(
            SqlDecimal.ConvertToPrecScale(
                SqlDecimal.Parse($"{Pick("", "-")}{Digits(widestDecimal - 10)}.{Digits(9)}{Pick(1, 9)}"), 38, 10)),
        Money = Maybe(Between(long.MinValue + 1, long.MaxValue) / 10_000m),
        SmallMoney = Maybe(Between(int.MinValue, int.MaxValue) / 10_000m),
        Date = Maybe(DateOnly.FromDayNumber((int)Between(0, DateOnly.MaxValue.DayNumber))),
        Time0 = Maybe(new TimeOnly(Ticks(0, TimeOnly.MaxValue.Ticks, TimeSpan.TicksPerSecond))),
        Time4 = Maybe(new TimeSpan(Ticks(0, TimeOnly.MaxValue.Ticks, 1000))),
        Time7 = Maybe(new TimeOnly(Ticks(0, TimeOnly.MaxValue.Ticks, finestTicks))),
        Legacy = Maybe(new SqlDateTime((int)Between(-53_690, 2_958_463), (int)Between(0, 25_919_999)).Value),
        Minutes = Maybe(new DateTime(
            Ticks(new DateTime(1900, 1, 1).Ticks, new DateTime(2079, 6, 6, 23, 59, 0).Ticks, TimeSpan.TicksPerMinute))),
        Clock2 = Maybe(new DateTime(Ticks(0, DateTime.MaxValue.Ticks, 100_000))),
        Clock3 = Maybe(new DateTime(Ticks(0, DateTime.MaxValue.Ticks, 10_000))),
        Clock7 = Maybe(new DateTime(Ticks(0, DateTime.MaxValue.Ticks, finestTicks))),
        Instant0 = Maybe(Instant(TimeSpan.TicksPerSecond)),
        Instant7 = Maybe(Instant(finestTicks)),
        Guid = Maybe(new Guid(Bytes(16))),
        Letter = Maybe(Text(Unicode, 1)[0]),
        Char = OrNull(Text(Latin, 4)),
        VarChar = OrNull(Text(Latin, Between(0, 20))),
        VarCharMax = OrNull(Text(Latin, LongLength())),
        NChar = OrNull(Text(Unicode, 3)),
        NVarChar = OrNull(Pick(Text(Unicode, Between(0, 20)), "😀")),
        NVarCharMax = OrNull(Text(Unicode, LongLength())),
        Binary = OrNull(Bytes(5)),
        VarBinary = OrNull(Bytes(Between(0, 20))),
        VarBinaryMax = OrNull(Bytes(LongLength())),
    };

    private long Between(long min, long max) => _random.Next(8) switch
    {
        0 => min,
        1 => max,
        2 => Math.Clamp(0, min, max),
        3 => Math.Clamp(_random.Next(-100, 100), min, max),
        _ => _random.NextInt64(min, max),
    };

    private long Ticks(long min, long max, long step) => Between(min, max) / step * step;

    private DateTimeOffset Instant(long step)
    {
        var offset = TimeSpan.FromMinutes(Between(-840, 840));
        return new DateTimeOffset(
            Ticks(Math.Max(0, offset.Ticks), DateTime.MaxValue.Ticks + Math.Min(0, offset.Ticks), step), offset);
    }

    // Now and then a value spans packets and is wider than a block of rows.
    private long LongLength() => _random.Next(100) == 0 ? 70_000 : Between(0, 50);

    private string Digits(int count) => Pick(new string('9', count), new string('0', count), Text("0123456789", count));

    private string Text(string alphabet, long length) => _random.GetString(alphabet, (int)length);

    private byte[] Bytes(long length)
    {
        byte[] bytes = new byte[length];
        _random.NextBytes(bytes);
        return bytes;
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private T? Maybe<T>(T value)
        where T : struct => _random.NextDouble() < nullChance ? null : value;

    private T? OrNull<T>(T value)
        where T : class => _random.NextDouble() < nullChance ? null : value;
}
