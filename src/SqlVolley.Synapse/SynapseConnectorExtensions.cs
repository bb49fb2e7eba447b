using SqlVolley.Synapse;

namespace SqlVolley;

/// <summary>Switches on Parquet staging, external tables and CETAS reads.</summary>
public static class SynapseConnectorExtensions
{
    /// <summary>
    /// Lets a connector act on <see cref="ConnectorOptions.Storage"/>, <see cref="WriteOptions.ExternalTable"/> and
    /// <see cref="ReadOptions.UseCetas"/>. Without those it changes nothing.
    /// </summary>
    /// <param name="options">The options, before a connector is made from them.</param>
    /// <returns>The same options.</returns>
    public static ConnectorOptions UseSynapse(this ConnectorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Lake.Through(transport: null, options);
    }
}
