namespace SqlVolley.Benchmarks;

/// <summary>Shows whether <see cref="Peers.Best"/> is the best on this machine and driver.</summary>
internal static class TuneCommand
{
    public static async Task RunAsync(ServerProcess server, Table table, string[] peers, int rounds)
    {
        await table.CreateAsync(server.ConnectionString);
        foreach (string peer in peers)
        {
            Dictionary<PeerSettings, Contender> contenders = Peers.Candidates(peer)
                .ToDictionary(settings => settings, settings => Peers.Prepare(peer, table, server.ConnectionString, settings));
            foreach (Contender contender in contenders.Values)
            {
                await Race.WarmUpAsync(contender);
            }

            Dictionary<PeerSettings, List<Usage>> turns = await Race.RunAsync(contenders, rounds);
            foreach ((PeerSettings settings, List<Usage> runs) in turns)
            {
                Console.WriteLine(
                    $"{peer,-11} {(settings.IsAsync ? "async" : "sync"),-5} packets of {settings.PacketSize,6:N0}, "
                    + $"streaming {(settings.Streaming ? "on" : "off"),-3} {Usage.Median(runs)} {Race.Ratio(runs, turns[Peers.Best])}"
                    + $"{(settings == Peers.Best ? "  (used)" : "")}");
            }
        }
    }
}
