using System.Data;
using System.Text.RegularExpressions;

namespace SqlVolley.Spark.Tests;

public sealed partial class OptionTests
{
    [Fact]
    public void Absent_options_take_the_defaults_that_decide_a_tables_rows_from_Spark()
    {
        SparkOptions job = Job("dbtable=t");

        Assert.Equal(
            new WriteOptions
            {
                Table = "t",
                Mode = SaveMode.ErrorIfExists,
                CheckConstraints = false,
                FireTriggers = false,
                KeepNulls = false,
                KeepIdentity = false,
            },
            job.Write);
        Assert.Equal(new ReadOptions { Table = "t", Timeout = Timeout.InfiniteTimeSpan }, job.Read);
        Assert.Empty(job.Ignored);
    }

    [Fact]
    public void No_duplicates_defaults_to_what_an_insert_does()
    {
        WriteOptions write = Job("reliabilityLevel=no_duplicates").Write;

        Assert.True(write is { Reliability: Reliability.NoDuplicates, CheckConstraints: true, FireTriggers: true, KeepNulls: true });
    }

    [Theory]
    [InlineData("tempFolder=abfss://c@a.invalid/tmp")]
    [InlineData("dataSource=lake")]
    public void Staged_files_keep_their_NULLs_in_a_job_with_a_URL_too(string option) => Assert.True(Job(option).Write.KeepNulls);

    [Fact]
    public void Write_options_are_read_in_any_letter_case() => Assert.Equal(
        new WriteOptions
        {
            Mode = SaveMode.Append,
            IsolationLevel = IsolationLevel.Snapshot,
            TableLock = true,
            CheckSchema = false,
            KeepIdentity = true,
            AllowEncryptedValueModifications = true,
            BatchSize = 500,
            Timeout = TimeSpan.FromSeconds(9),
            MaxConnections = 256,
        },
        Job("MODE=Append", "mssqlisolationlevel=snapshot", "TABLELOCK=True", "schemacheckenabled=FALSE", "keepidentity=true",
            "keepNulls=true", "fireTriggers=true", "checkConstraints=true", "allowEncryptedValueModifications=true", "batchSize=500",
            "queryTimeout=3", "bulkCopyTimeout=9", "numPartitions=1000").Write);

    [Theory]
    [InlineData("overwrite", "false", SaveMode.Recreate)]
    [InlineData("overwrite", "true", SaveMode.Overwrite)]
    [InlineData("append", "true", SaveMode.Append)]
    [InlineData("ignore", "false", SaveMode.Ignore)]
    [InlineData("error", "false", SaveMode.ErrorIfExists)]
    [InlineData("ErrorIfExists", "false", SaveMode.ErrorIfExists)]
    public void Mode_and_truncate_choose_the_save_mode(string mode, string truncate, SaveMode expected)
    {
        SparkOptions job = Job($"mode={mode}", $"truncate={truncate}");

        Assert.Equal(expected, job.Write.Mode);
        Assert.Equal(mode != "overwrite", job.IgnoredNames().Contains("truncate"));
    }

    [Fact]
    public void Read_options_are_mapped()
    {
        ReadOptions read = Job(
            "query=SELECT * FROM c", "prepareQuery=WITH c AS (SELECT 1 AS [a b])", "sessionInitStatement=SET NOCOUNT ON", "queryTimeout=7",
            "partitionColumn=[a b]", "lowerBound=1", "upperBound=2020-01-01", "numPartitions=12").Read;

        Assert.Equal(("SELECT * FROM c", "WITH c AS (SELECT 1 AS [a b])", "SET NOCOUNT ON"),
            (read.Query, read.QueryPrefix, read.SessionInitStatement));
        Assert.Equal(
            ("a b", 12, 12, TimeSpan.FromSeconds(7)), (read.PartitionBy.Name, read.Partitions, read.MaxConnections, read.Timeout));
        Assert.Equal(("1", "2020-01-01"), ((string)read.LowerBound, (string)read.UpperBound));
    }

    [Theory]
    [InlineData("(SELECT 1 AS n) q", true)]
    [InlineData("dbo.t with (NOLOCK)", true)]
    [InlineData("[t with (x)]", false)]
    public void Dbtable_may_be_whatever_follows_FROM(string dbtable, bool isQuery)
    {
        ReadOptions read = Job($"dbtable={dbtable}").Read;

        Assert.Equal(isQuery ? (null, $"SELECT * FROM {dbtable}") : (dbtable, null), (read.Table, read.Query));
    }

    [Fact]
    public void Spark_types_become_column_types() => Assert.Equal(
        new Dictionary<string, string> { ["a"] = "varchar(64)", ["b, `c`"] = "decimal(9,2)", ["d"] = "datetime2(6)", ["e"] = "bit" },
        Job("createTableColumnTypes=a VARCHAR(64), `b, ``c``` DECIMAL(9, 2),d timestamp , e Boolean ").Write.ColumnTypes);

    [Fact]
    public void A_token_and_a_keytab_become_sign_in_options()
    {
        Assert.Equal("t0ken", Job("accessToken=t0ken").Connector.AccessToken);
        Assert.Equal(
            new KerberosOptions { Principal = "me@REALM", Keytab = "me.keytab" },
            Parse($"{Url};integratedSecurity=true;authenticationScheme=JavaKerberos", "principal=me@REALM", "keytab=me.keytab")
                .Connector.Kerberos);
    }

    [Fact]
    public void A_synapsesql_job_names_its_server_and_finds_its_database_in_the_table()
    {
        SparkOptions job = Parse(
            "SERVER=ws.invalid", "dbtable=pool.dbo.t", "mode=overwrite", "table_type=EXTERNAL", "DATA_SOURCE=lake", "fileFormat=pq",
            "location=t/", "TEMP_FOLDER=abfss://c@a.invalid/tmp", "STAGING_STORAGE_ACCOUNT_KEY=a2V5");

        Assert.Equal(
            ("ws.invalid", "pool", SaveMode.Overwrite), (job.Keywords().DataSource, job.Keywords().InitialCatalog, job.Write.Mode));
        Assert.Equal(new StorageOptions { Folder = "abfss://c@a.invalid/tmp", AccountKey = "a2V5" }, job.Connector.Storage);
        Assert.Equal(new StorageOptions { DataSource = "lake" }, Job("dataSource=lake").Connector.Storage);
        Assert.Equal(new ExternalTableOptions { DataSource = "lake", FileFormat = "pq", Location = "t/" }, job.Write.ExternalTable);
    }

    [Fact]
    public void A_data_pool_is_set_unless_its_source_is_none()
    {
        Assert.Equal(
            new DataPoolOptions { DataSource = "pool", Distribution = Distribution.Replicate },
            Job("dataPoolDataSource=pool", "dataPoolDistPolicy=REPLICATED").Write.DataPool);
        Assert.Null(Job("dataPoolDataSource=None").Write.DataPool);
    }

    [Theory]
    [InlineData("fetchsize", "FETCHSIZE=100")]
    [InlineData("driver", "driver=com.microsoft.sqlserver.jdbc.SQLServerDriver")]
    [InlineData("isolationLevel", "isolationLevel=NONE")]
    [InlineData("isolationLevel", "isolationLevel=SNAPSHOT", "mssqlIsolationLevel=SERIALIZABLE")]
    [InlineData("dataPoolDistPolicy", "dataPoolDistPolicy=ROUND_ROBIN")]
    [InlineData("instanceName", "instanceName=a", "port=1")]
    [InlineData("user", "integratedSecurity=true", "user=me")]
    [InlineData("fileFormat", "fileFormat=pq")]
    public void An_option_without_meaning_is_reported(string name, params string[] options) =>
        Assert.Equal([name], Job(options).IgnoredNames());

    [Theory]
    [InlineData("'tabelLock' is not a known option. Did you mean 'tableLock'?", "tabelLock=true")]
    [InlineData("Did you mean 'NO_DUPLICATES'?", "reliabilityLevel=NO_DUPLICATE")]
    [InlineData("Did you mean 'append'?", "mode=apend")]
    [InlineData("'truncate' must be one of true, false", "truncate=1")]
    [InlineData("'numPartitions' must be a whole number from 1", "numPartitions=0")]
    [InlineData("'query' cannot be combined with 'dbtable'", "query=SELECT 1", "dbtable=t")]
    [InlineData("'dbtable' is not a table name", "dbtable=a.b.c.d")]
    [InlineData("'lowerBound' needs 'partitionColumn'", "lowerBound=1")]
    [InlineData("'keytab' needs 'principal'", "keytab=k")]
    [InlineData("'mode' is given twice", "mode=append", "MODE=ignore")]
    [InlineData("'createTableOptions' is not supported", "createTableOptions=ON fast")]
    [InlineData("'trustStore' is not supported", "trustStore=a.jks")]
    [InlineData("gives 'a' a type that cannot be used", "createTableColumnTypes=a STRUCT")]
    [InlineData("must be a list of columns", "createTableColumnTypes=a INT); DROP TABLE t")]
    [InlineData("must be BEST_EFFORT for a data pool", "dataPoolDataSource=p", "reliabilityLevel=NO_DUPLICATES")]
    [InlineData("is external, which needs 'dataSource'", "tableType=external")]
    [InlineData("Choose one way to sign in", "accessToken=hunter2", "user=u", "password=hunter2")]
    [InlineData(
        "cannot sign in to a Windows domain", "integratedSecurity=true", "authenticationScheme=NTLM", "user=u", "password=hunter2")]
    [InlineData("'packetSize' has a value", "packetSize=7")]
    public void A_bad_option_is_refused_with_its_cause(string cause, params string[] options)
    {
        string message = Refusal([Url, .. options]);

        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", message, StringComparison.Ordinal);
    }

    [Fact]
    public void One_error_lists_every_problem() =>
        Assert.Matches("'dbtabel' is not.*'url' is missing.*'mode' must be", Refusal("dbtabel=t", "mode=upsert"));

    [Fact]
    public void Every_option_in_the_guides_table_is_known()
    {
        string[] names =
        [
            .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "migrating-from-spark.md"))
                .SkipWhile(line => line != "## Every option").Skip(1)
                .TakeWhile(line => !line.StartsWith("## ", StringComparison.Ordinal))
                .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
                .SelectMany(line => Code().Matches(line.Split('|')[1]).Select(match => match.Groups[1].Value)),
        ];

        Assert.InRange(names.Length, 100, 200);
        Assert.All(names, name =>
            Assert.DoesNotContain(
                "is not a known option", Record.Exception(() => Job($"{name}=1"))?.Message ?? "", StringComparison.Ordinal));
    }

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Code();
}
