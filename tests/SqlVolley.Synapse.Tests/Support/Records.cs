namespace SqlVolley.Synapse.Tests;

[SqlTable]
internal sealed partial record Note(int Id, string? Text);

[SqlTable]
internal sealed partial record Numbered([SqlKey, SqlIdentity] long Id, int? V);

[SqlTable]
internal sealed partial record Moment(
    [SqlKey] Guid Id, byte Tiny, DateOnly Day, TimeOnly Time, DateTime Clock, [SqlColumn("the [name]")] string? Name);

/// <summary>The Adult data set (Becker and Kohavi, UCI Machine Learning Repository, CC BY 4.0).</summary>
[SqlTable]
internal sealed partial record Adult(
    int Id,
    byte Age,
    string? Workclass,
    long Weight,
    string Education,
    short Years,
    string Marriage,
    string? Occupation,
    string Relationship,
    string Race,
    string Sex,
    int Gain,
    int Loss,
    short Hours,
    string? Country,
    [SqlColumn(Type = "varchar(5)")] string Income)
{
    public static List<Adult> ReadAll()
    {
        static T Number<T>(string text)
            where T : IParsable<T> => T.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

        return
        [
            .. File.ReadLines(SharedData.Require("census/adult.csv")).Skip(1).Where(line => line.Length > 0)
                .Select(line => line.Split(", ").Select(cell => cell == "?" ? null : cell).ToArray())
                .Select((c, id) => new Adult(
                    id, Number<byte>(c[0]), c[1], Number<long>(c[2]), c[3], Number<short>(c[4]), c[5], c[6], c[7], c[8], c[9],
                    Number<int>(c[10]), Number<int>(c[11]), Number<short>(c[12]), c[13], c[14])),
        ];
    }
}
