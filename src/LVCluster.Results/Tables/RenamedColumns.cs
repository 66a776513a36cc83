using LVCluster.Models;

namespace LVCluster.Results;

internal static class RenamedColumns
{
    public static Column Renamed(this Column column, string name) => column.Type switch
    {
        ColumnType.Real => Column.Real(name, column.Meaning, column.Unit),
        ColumnType.Integer => Column.Integer(name, column.Meaning, column.Unit),
        ColumnType.Flag => Column.Flag(name, column.Meaning),
        _ => column.Labels is { } labels ? Column.Label(name, column.Meaning, labels) : Column.Text(name, column.Meaning),
    };
}
