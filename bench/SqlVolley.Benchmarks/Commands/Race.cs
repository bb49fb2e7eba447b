using System.Runtime;

namespace SqlVolley.Benchmarks;

/// <summary>
/// Times contenders in turn, round after round. A shared machine's speed drifts within minutes, so only neighbouring runs make a
/// fair ratio; BenchmarkDotNet would finish one contender before it began the next.
/// </summary>
internal static class Race
{
    private static readonly TimeSpan LeastTurn = TimeSpan.FromSeconds(1);

    /// <summary>Returns each contender's turn in each round.</summary>
    public static async Task<Dictionary<TKey, List<Usage>>> RunAsync<TKey>(Dictionary<TKey, Contender> contenders, int rounds)
        where TKey : notnull
    {
        Dictionary<TKey, List<Usage>> turns = contenders.Keys.ToDictionary(key => key, _ => new List<Usage>());
        for (int round = 0; round < rounds; round++)
        {
            foreach ((TKey key, Contender contender) in contenders)
            {
                // Nobody pays for another's garbage.
                GC.Collect();
                turns[key].Add(await contender.LoopAsync(LeastTurn));
            }
        }

        return turns;
    }

    /// <summary>Loads until the JIT's background thread falls quiet, since on two cores it would take half of the machine.</summary>
    public static async Task WarmUpAsync(Contender contender)
    {
        TimeSpan before;
        int seconds = 0;
        do
        {
            before = JitInfo.GetCompilationTime();
            await contender.LoopAsync(LeastTurn);
        }
        while (JitInfo.GetCompilationTime() - before > TimeSpan.FromMilliseconds(60) && ++seconds < 25);
    }

    /// <summary>The median and the range of the rounds' ratios of speed.</summary>
    public static string Ratio(List<Usage> turns, List<Usage> baseline)
    {
        double[] ratios = [.. turns.Zip(baseline, (turn, other) => turn.RowsPerSecond / other.RowsPerSecond).Order()];
        return $"{ratios[ratios.Length / 2],6:F2}x ({ratios[0]:F2} to {ratios[^1]:F2})";
    }
}
