namespace SqlVolley;

/// <summary>How transient errors and deadlocks are retried: with exponential back-off and jitter.</summary>
public sealed record RetryOptions
{
    /// <summary>Gets or sets how often one step is tried again. The default is 6; 0 turns retries off.</summary>
    public int MaxRetries { get; set; } = 6;

    /// <summary>Gets or sets the typical wait before the first retry; it doubles each time. The default is one second.</summary>
    public TimeSpan Delay { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>Gets or sets the longest wait between tries, up to a day. The default is one minute.</summary>
    public TimeSpan MaxDelay { get; set; } = TimeSpan.FromMinutes(1);
}
