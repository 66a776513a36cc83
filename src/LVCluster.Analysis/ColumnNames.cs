namespace LVCluster.Analysis;

internal static class ColumnNames
{
    public const string Prefix = "model_";

    /// <summary>A model may call a parameter `value` or `kind`. Where a later column has its name, it gets the prefix `model_`.</summary>
    public static IReadOnlyList<Column> Unique(params IReadOnlyList<Column> columns) =>
    [
        .. columns.Select((column, i) =>
        {
            var isTaken = columns.Skip(i + 1).Any(later => later.Name == column.Name);
            return isTaken ? Renamed(column, Prefix + column.Name) : column;
        }),
    ];

    private static Column Renamed(Column column, string name) => column.Type switch
    {
        ColumnType.Real => Column.Real(name, column.Meaning, column.Unit),
        ColumnType.Integer => Column.Integer(name, column.Meaning, column.Unit),
        ColumnType.Flag => Column.Flag(name, column.Meaning),
        _ => Column.Label(name, column.Meaning, column.Labels!),
    };
}
