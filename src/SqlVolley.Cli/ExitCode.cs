namespace SqlVolley.Cli;

/// <summary>How a command ended. Scripts depend on the numbers.</summary>
internal enum ExitCode
{
    Success = 0,

    /// <summary>The server, the connection or the file system failed.</summary>
    Failure = 1,

    /// <summary>The command line is wrong.</summary>
    Usage = 2,

    /// <summary>The data is malformed or ambiguous, or does not fit the table; or a table that must exist is missing.</summary>
    BadData = 3,

    Interrupted = 130,
}
