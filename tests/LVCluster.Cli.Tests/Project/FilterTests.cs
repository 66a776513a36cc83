using LVCluster.Models;
using LVCluster.Results;

namespace LVCluster.Cli.Tests;

/// <summary>Readers skip row groups by their statistics, so wrong ones give wrong rows.</summary>
public sealed class FilterTests : IDisposable
{
    private const double Null = double.NaN;

    private const string Script = """
        import operator, polars, pyarrow.dataset as ds, pyarrow.parquet as pq
        rows, wrong = pq.read_table("table.parquet").to_pylist(), []
        for name in ["whole", "real", "flag", "text"]:
            values = {row[name] for row in rows} - {None} | {type(next(row[name] for row in rows if row[name] is not None))()}
            tests = [(f"{compare.__name__} {value!r}", lambda x, c=compare, v=value: c(x, v)) for value in values
                     for compare in [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]]
            cases = [(label, test(ds.field(name)), test(polars.col(name)), lambda x, t=test: x is not None and t(x)) for label, test in tests]
            cases += [(f"in {value!r}", ds.field(name).isin([value]), polars.col(name).is_in([value]), lambda x, v=value: x == v) for value in values if name != "real"]
            cases += [("null", ds.field(name).is_null(), polars.col(name).is_null(), lambda x: x is None)]
            cases += [("not null", ds.field(name).is_valid(), polars.col(name).is_not_null(), lambda x: x is not None)]
            for label, of_arrow, of_polars, holds in cases:
                right = [row["id"] for row in rows if holds(row[name])]
                found = {"pyarrow": ds.dataset("table.parquet").to_table(filter=of_arrow)["id"].to_pylist(),
                         "polars": polars.scan_parquet("table.parquet").filter(of_polars).collect()["id"].to_list()}
                wrong += [f"{reader}: {name} {label}" for reader, ids in found.items() if sorted(ids) != right]
        groups = pq.ParquetFile("table.parquet").metadata
        wrong += [f"limits of nulls in column {i}" for i in range(1, 5) if groups.row_group(0).column(i).statistics.has_min_max]
        wrong += [f"no limits in column {i}" for i in [1, 2, 4] if not groups.row_group(1).column(i).statistics.has_min_max]
        print(wrong)
        """;

    private static readonly Column[] Columns = [Column.Integer("id", ""), Column.Integer("whole", ""), Column.Real("real", ""), Column.Flag("flag", ""), Column.Text("text", "")];

    /// <summary>The first row group is all nulls. The texts sort one way in UTF-16 or in a language, and another in UTF-8.</summary>
    private static readonly (double Whole, double Real, double Flag, string Text)[][] RowGroups =
    [
        [(Null, Null, Null, null), (Null, Null, Null, null)],
        [(0, -0.0, 0, "a"), (Null, Null, Null, null)],
        [(-5, double.NegativeInfinity, 1, "Z"), (7, 0.0, 0, "a"), (3, -1, 1, "é")],
        [(9, double.PositiveInfinity, 1, "\uff21"), (9, 0.0, 1, "😀")],
        [(Null, Null, Null, null)],
    ];

    private readonly Lab lab = new();

    public FilterTests()
    {
        var (table, id) = (new TableBuilder(Columns), 0);
        new ResultFolder(lab.Root).WriteTable("table", Columns, RowGroups.Select(rows =>
        {
            foreach (var (whole, real, flag, text) in rows) table.Add(id++, whole, real, flag).Add(text);
            return table.Build();
        }));
    }

    public void Dispose() => lab.Dispose();

    [SkippableFact]
    public void Pyarrow_and_Polars_filter_to_the_right_rows()
    {
        lab.Write("filter.py", Script);
        using var python = new Lv(lab.Root, [RecipeTests.Reader("python"), "filter.py"], new Dictionary<string, string>());
        Assert.Equal("[]", python.Exits(0).Output.Trim());
    }

    [Theory]
    [InlineData("whole", "0", "-5", "9")]
    [InlineData("real", "0", "'inf'::DOUBLE", "'-inf'::DOUBLE")]
    [InlineData("flag", "true", "false")]
    [InlineData("text", "''", "'Z'", "'a'", "'é'", "'😀'", "'\uff21'")]
    public void DuckDB_filters_to_the_right_rows(string column, params string[] values)
    {
        var file = $"'{lab["table.parquet"]}'";
        var filters = values.SelectMany(value => ((string[])["=", "<>", "<", "<=", ">", ">="]).Select(sign => $"{column} {sign} {value}"));
        foreach (var filter in filters.Concat([$"{column} IS NULL", $"{column} IS NOT NULL"]))
        {
            // Statistics cannot reach through a list.
            var right = Duck.Rows($"SELECT id FROM (SELECT unnest(list(t), recursive := true) FROM {file} t) WHERE {filter} ORDER BY id");
            Assert.Equal(right, Duck.Rows($"SELECT id FROM {file} WHERE {filter} ORDER BY id"));
        }
        Assert.Equal(
            Duck.Rows($"SELECT list_min(list({column})), list_max(list({column})) FROM {file}"), Duck.Rows($"SELECT min({column}), max({column}) FROM {file}"));
    }
}
