using System.Collections.Frozen;
using System.ComponentModel;

namespace SqlVolley.Mapping;

/// <summary>The names under which a member stores its enum. Generated code lists them, so no reflection is needed.</summary>
/// <typeparam name="TEnum">The enum.</typeparam>
/// <param name="member">The record and member, for messages.</param>
/// <param name="entries">The enum's members. Of several names for one value, the first is written.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class EnumNames<TEnum>(string member, params (string Name, TEnum Value)[] entries)
    where TEnum : struct, Enum
{
    private readonly FrozenDictionary<TEnum, string> _names =
        entries.DistinctBy(entry => entry.Value).ToFrozenDictionary(entry => entry.Value, entry => entry.Name);

    private readonly FrozenDictionary<string, TEnum> _values =
        entries.ToFrozenDictionary(entry => entry.Name, entry => entry.Value);

    /// <summary>Finds the name to store.</summary>
    /// <param name="value">The member's value.</param>
    /// <returns>Its name, or null if it has none.</returns>
    public string? FindName(TEnum value) => _names.GetValueOrDefault(value);

    /// <summary>Finds the name that a filter compares with.</summary>
    /// <param name="value">The member's value.</param>
    /// <returns>Its name.</returns>
    /// <exception cref="ArgumentException">The value has no name.</exception>
    public string NameOf(TEnum value) => FindName(value) ?? throw new ArgumentException(
        $"{member} is stored by name, and holds a value that has no name in {typeof(TEnum).Name}.", nameof(value));

    /// <summary>Finds the value of a stored name. As on the server, case and trailing spaces do not matter.</summary>
    /// <param name="name">The stored text.</param>
    /// <returns>The value, or null if the enum has no such name.</returns>
    public TEnum? ValueOf(string name)
    {
        if (_values.TryGetValue(name.TrimEnd(' '), out TEnum exact))
        {
            return exact;
        }

        foreach ((string candidate, TEnum value) in entries)
        {
            if (name.AsSpan().TrimEnd(' ').Equals(candidate, StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        return null;
    }
}
