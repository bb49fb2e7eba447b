using System.CommandLine;
using SqlVolley.Benchmarks;

var encrypt = new Option<bool>("--encrypt") { Description = "Use TLS for every contender's rows", Recursive = true };
Option<int?> rows = Count("--rows", "Rows in each load (default: by table)");
Option<int?> repeats = Count("--repeats", "Timed runs of each case (default: 5)");
Option<int?> connections = Count("--connections", "Connections of each load (default: 4 for reliability, else 1)");
Option<int?> insertRows = Count("--insert-rows", "Rows for batched INSERT (default: as --rows; 2,000 on the local server)");
var tables = new Option<string[]>("--table") { Description = "Run only these", AllowMultipleArgumentsPerToken = true };
var contenders = new Option<string[]>("--contender") { Description = "Run only these", AllowMultipleArgumentsPerToken = true };
var peers = new Option<string[]>("--peer") { Description = "Try only these", AllowMultipleArgumentsPerToken = true };
var table = new Argument<string>("table");
var contender = new Argument<string>("contender");
var seconds = new Argument<double>("seconds") { DefaultValueFactory = _ => 10 };
var streamRows = new Argument<long>("rows");
var server = new Argument<string?>("connection-string") { Arity = ArgumentArity.ZeroOrOne };
var discard = new Option<bool>("--discard");
tables.AcceptOnlyFromAmong(Table.Names);
table.AcceptOnlyFromAmong(Table.Names);
contenders.AcceptOnlyFromAmong(Contender.Names);
peers.AcceptOnlyFromAmong(Peers.Names);
contender.AcceptOnlyFromAmong(Contender.Names);

#if DEBUG
Console.Error.WriteLine("This is a Debug build, so its figures mean nothing.");
#endif

var root = new RootCommand("SqlVolley's write benchmarks. Run them in Release, on an idle machine.")
{
    encrypt,
    Command("write", "Load three tables with every contender, on the discarding server", [tables, contenders, rows, repeats], given =>
        WithDiscardingServerAsync(given, async sink =>
        {
            foreach (string name in OrAll(given.GetValue(tables), Table.Names))
            {
                await WriteCommand.RunAsync(
                    sink, name, given.GetValue(rows), OrAll(given.GetValue(contenders), Contender.Names), given.GetValue(repeats) ?? 5);
            }
        })),
    Command("small", "Load 100 rows on a warm connector, beside plain SqlBulkCopy", [repeats], given =>
        WithDiscardingServerAsync(given, sink => SmallCommand.RunAsync(sink, given.GetValue(repeats) ?? 5))),
    Command("tune", "Try every peer at every setting", [table, peers, rows, repeats], given =>
        WithDiscardingServerAsync(given, sink => TuneCommand.RunAsync(
            sink, Table.Create(given.GetRequiredValue(table), given.GetValue(rows)), OrAll(given.GetValue(peers), Peers.Names),
            given.GetValue(repeats) ?? 5))),
    Command("quick", "Loop one contender, for a profiler", [table, contender, seconds, rows], given =>
        WithDiscardingServerAsync(given, sink => QuickCommand.RunAsync(
            sink, given.GetRequiredValue(table), given.GetValue(rows), given.GetRequiredValue(contender),
            TimeSpan.FromSeconds(given.GetValue(seconds))))),
    Command("stream", "Stream generated store_sales rows, and report time and peak memory", [streamRows, connections], given =>
        WithDiscardingServerAsync(given, sink => StreamCommand.RunAsync(
            sink, given.GetValue(streamRows), given.GetValue(connections) ?? 1))),
    Command("reliability", "Time each level on a storing server", [server, rows, insertRows, connections, repeats], async given =>
    {
        using ServerProcess? local = given.GetValue(server) is null ? new(discardRows: false, given.GetValue(encrypt)) : null;
        int count = given.GetValue(rows) ?? 1_000_000;
        await new ReliabilityCommand(local?.ConnectionString ?? given.GetValue(server)!, given.GetValue(connections) ?? 4).RunAsync(
            count, Math.Min(count, given.GetValue(insertRows) ?? (local is null ? count : 2_000)), given.GetValue(repeats) ?? 5);
    }),
    Command("generator", "Time the source generator on 500 records", [repeats], given =>
        Task.Run(() => GeneratorCommand.Run(given.GetValue(repeats) ?? 5))),
    Command(ServerProcess.Command, "Run the server; the other commands start it themselves", [discard], given =>
        ServerProcess.ServeAsync(given.GetValue(discard), given.GetValue(encrypt))),
};

return await root.Parse(args).InvokeAsync();

async Task WithDiscardingServerAsync(ParseResult given, Func<ServerProcess, Task> run)
{
    using var sink = new ServerProcess(discardRows: true, given.GetValue(encrypt));
    Console.WriteLine(sink.Description);
    await run(sink);
}

static string[] OrAll(string[]? chosen, string[] all) => chosen is [_, ..] ? chosen : all;

static Option<int?> Count(string name, string description)
{
    var option = new Option<int?>(name) { Description = description };
    option.Validators.Add(result =>
    {
        if (result.Tokens is [var token] && int.TryParse(token.Value, out int count) && count < 1)
        {
            result.AddError($"{name} must be at least 1.");
        }
    });
    return option;
}

static Command Command(string name, string description, Symbol[] symbols, Func<ParseResult, Task> run)
{
    var command = new Command(name, description);
    symbols.OfType<Argument>().ToList().ForEach(command.Add);
    symbols.OfType<Option>().ToList().ForEach(command.Add);
    command.SetAction(run);
    return command;
}
