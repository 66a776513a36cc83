using DuckDB.NET.Data;

namespace LVCluster.Cli.Tests;

/// <summary>DuckDB, as a reader of Parquet that shares no code with the writer.</summary>
internal static class Duck
{
    public static string Parts(Lab lab, string table) => File(lab, $"{table}/*.parquet");

    public static string File(Lab lab, string name) => $"'{lab.Folder[name].Replace("'", "''", StringComparison.Ordinal)}'";

    public static T Scalar<T>(string query) => (T)Rows(query)[0][0];

    public static List<object[]> Rows(string query)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = $"SET autoinstall_known_extensions = false; {query}";
        using var reader = command.ExecuteReader();
        var rows = new List<object[]>();
        do
        {
            while (reader.Read()) rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        }
        while (reader.NextResult());
        return rows;
    }
}
