namespace SqlVolley;

/// <summary>A Spark option that has no meaning here.</summary>
public sealed class IgnoredOption
{
    internal IgnoredOption(string name, string reason) => (Name, Reason) = (name, reason);

    /// <summary>Gets the option, as Spark's documentation spells it.</summary>
    public string Name { get; }

    /// <summary>Gets why it changes nothing.</summary>
    public string Reason { get; }

    /// <summary>Returns the name and the reason as a sentence.</summary>
    /// <returns>The sentence.</returns>
    public override string ToString() => $"'{Name}' is ignored: {Reason}.";
}
