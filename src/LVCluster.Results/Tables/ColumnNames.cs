using LVCluster.Models;

namespace LVCluster.Results;

internal static class ColumnNames
{
    public const string Prefix = "model_";

    /// <summary>A model may call a parameter `value` or `kind`. Where a later column has its name, it gets the prefix `model_`.</summary>
    public static IReadOnlyList<Column> Unique(params IReadOnlyList<Column> columns) =>
    [
        .. columns.Select((column, i) =>
        {
            var isTaken = columns.Skip(i + 1).Any(later => later.Name == column.Name);
            return isTaken ? column.Renamed(Prefix + column.Name) : column;
        }),
    ];
}
