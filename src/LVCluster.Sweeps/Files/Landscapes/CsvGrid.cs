namespace LVCluster.Sweeps;

/// <summary>A grid of numbers as text, which may have a title, labels for its columns and rows, and empty margins.</summary>
internal sealed class CsvGrid(DataFile file, CsvTable table)
{
    /// <summary>The comment that says that nothing in the file is a label, a margin or a placeholder.</summary>
    public const string ValuesOnly = "# values only";

    private const string IfValues = $"If the file holds the grid's values alone, put the line \"{ValuesOnly}\" on top.";

    // No value is infinite, so these can stand for cells whose meaning is not yet known.
    private const double Empty = double.PositiveInfinity, Label = double.NegativeInfinity;

    private readonly bool valuesOnly = table.Preamble.Any(line => line.TrimEnd(' ', ',', ';', '\t') == ValuesOnly);
    private readonly CellReader cells = new(file, table.Separator);
    private readonly List<Row> rows = [];
    private CsvRow? header;
    private int titles;

    /// <summary>The columns that hold values.</summary>
    private int left, right;

    public Raster Read()
    {
        foreach (var row in table.Rows()) Add(row);
        cells.RefuseUnclearMark();
        if (!rows.Any(row => row.Values.Any(double.IsFinite))) return new(0, 0, []);
        var filled = rows.Where(row => row.Filled > 0).ToList();
        right = filled.Max(row => row.Filled);
        if (filled.Find(row => row.Values.Length < right) is { } ragged)
        {
            throw file.Refuse(ragged.Line, $"this row has {ragged.Values.Length} cells, but line {filled.First(row => row.Filled == right).Line} has {right}. "
                + "Give every row as many, with NA for a cell without data. If a line is a title or labels, delete it.");
        }

        // Names say which columns there are. Without them, empty columns may be cells without data.
        right = Math.Min(filled.Min(row => row.Values.Length), header is { Filled: > 1 } ? Math.Max(header.Filled, right) : int.MaxValue);
        if (!valuesOnly) DropLabels();
        if (rows.Find(row => row[left] == Label) is { } labelled) throw cells.NotANumber(labelled.First, labelled.Line);
        if (!valuesOnly) DropMargins();
        if (!valuesOnly) QuestionNumbering();
        if (right == 1 && rows[^1].Line - rows[0].Line >= rows.Count)
            throw file.Refuse(0, "in a single column, a line without a value may be a cell without data. Write NA there, or delete the line.");

        var width = right - left;
        RasterFile.CheckSize(file, 0, width, rows.Count);
        var values = new double[width * rows.Count];
        for (var y = 0; y < rows.Count; y++)
            for (var x = 0; x < width; x++) values[y * width + x] = rows[^(y + 1)][left + x] is not Empty and var value ? value : double.NaN;
        return new(width, rows.Count, values);
    }

    private void Add(CsvRow row)
    {
        if (!valuesOnly && row.Filled > 0 && rows.TrueForAll(above => above.Filled == 0) && IsWords(row) && titles++ < CsvTable.TitleRows)
        {
            var names = row.Cells.Select(cell => cell.ToLowerInvariant()).ToHashSet();
            if (names.IsSupersetOf(["x", "y"]) && names.Count <= 6) throw ListOfPoints(row.Line);
            file.Note(row.Line, $"{row} is left out as a title or as the names of columns.");
            header = row;
            rows.Clear();
            return;
        }

        // Labels and a trailing separator do not count yet.
        RasterFile.CheckSize(file, row.Line, Math.Max(row.Cells.Length - 2, 1), Math.Max(rows.Count - 1, 1));
        var values = new double[row.Cells.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = row[i] == "" ? Empty : cells.Read(row[i], row.Line) ?? (i == 0 ? Label : throw cells.NotANumber(row[i], row.Line));
            if (!valuesOnly && CellReader.IsPlaceholder(values[i]))
                throw file.Refuse(row.Line, $"{Spelling.Quote(row[i])} usually marks a cell without data. Write NA in its place. {IfValues}");
        }
        rows.Add(new(row.Line, row[0], row.Filled, values));
    }

    /// <summary>A word that repeats is no column's name, and more likely somebody's sign for no data.</summary>
    private bool IsWords(CsvRow row)
    {
        var words = Array.FindAll(row.Cells, cell => cell != "");
        return words.Length > 0 && words.All(word => cells.Read(word, row.Line) is null) && words.Distinct().Count() == words.Length;
    }

    private void DropLabels()
    {
        var body = rows.Skip(1).Where(row => row.Filled > 0).ToList();
        var (top, namesRows) = (rows[0], body.Count > 0 && body.TrueForAll(row => row[0] == Label) && body.DistinctBy(row => row.First).Count() == body.Count);

        // The corner above the labels of rows is empty or a word; R's write.table leaves it out.
        var skipsFirstColumn = header is { Filled: > 1 } && (header[0] == "" ? header[1] != "" : header.Cells.Length == right - 1);
        var firsts = rows.Where(row => row.Filled > 0).Select(row => row[0]).ToList();
        var firstColumnIdentifies = firsts.TrueForAll(double.IsInteger) && firsts.Distinct().Count() == firsts.Count;
        if (header is null && double.IsInfinity(top[0]) && Counts([.. top.Values.Take(1..top.Filled)])
            && (namesRows || Counts([.. body.Select(row => row[0])])))
        {
            file.Note(top.Line, "this row and the first column are left out as the labels of columns and rows.");
            rows.RemoveAt(0);
            left = 1;
        }
        else if ((namesRows && top[0] == Label) || (skipsFirstColumn && firstColumnIdentifies))
        {
            file.Note(top.Line, "the first column is left out as the labels of rows.");
            left = 1;
        }
        else if (skipsFirstColumn && top[0] != Empty)
        {
            throw file.Refuse(header!.Line, "the first column has no name, so it may hold labels. Delete it, or name it.");
        }
    }

    /// <summary>Spreadsheets leave empty cells around a table. They are part of the grid only if it has empty cells inside too.</summary>
    private void DropMargins()
    {
        var filled = rows.FindAll(row => row.Filled > left);
        if (filled.Count == 0) return;
        var (first, last) = (filled.Min(row => Array.FindIndex(row.Values, left, value => value != Empty)), filled.Max(row => row.Filled));
        if (header is { Filled: > 1 }) (first, last) = (header[left] == "" ? first : left, right);
        if (first == left && last == right && filled.Count == rows.Count) return;
        if (!filled.Any(row => row.Values.AsSpan(first..last).Contains(Empty)) && left == 0)
        {
            rows.RemoveAll(row => row.Line < filled[0].Line || row.Line > filled[^1].Line);
            (left, right) = (first, last);
            file.Note(0, $"empty rows and columns count only between the values, which gives {right - left} columns by {rows.Count} rows. {IfValues}");
        }
        else
        {
            file.Note(0, $"empty rows and columns are cells without data, which gives {right - left} columns by {rows.Count} rows. If not, delete them.");
        }
    }

    private void QuestionNumbering()
    {
        double[] Across(int row) => [.. Enumerable.Range(left, right - left).Select(x => rows[row][x])];
        double[] Down(int column) => [.. rows.Select(row => row[column])];
        if (header is not { Filled: > 1 } || header.Filled < right - 1) Question(Across(0), Across(Math.Min(1, rows.Count - 1)), "top row", "columns");
        Question(Down(left), Down(left + 1), "first column", "rows");

        if (right - left != 3 || rows.Count < 4) return;
        var (xs, ys) = (Down(left), Down(left + 1));
        var (columns, lines) = (xs.Distinct().Count(), ys.Distinct().Count());
        if (Math.Min(columns, lines) > 1 && (long)columns * lines <= 2 * rows.Count && xs.Zip(ys).Distinct().Count() == rows.Count)
            throw ListOfPoints(rows[0].Line);
    }

    private void Question(double[] edge, double[] next, string name, string others)
    {
        if (edge.Length < 2) return;
        var start = string.Join(", ", edge.Take(4).Select(value => double.IsFinite(value) ? $"{value}" : "NA"));
        var doubt = $"the {name} runs {start}, like labels of the {others}. If so, delete it (pandas: header=False, index=False). {IfValues}";
        var hasCorner = !double.IsFinite(edge[0]);
        var counts = Counts(edge) || (Counts(edge[1..]) && edge.Length > (hasCorner ? 2 : 3));
        var mayBeCoordinates = edge.Length > 3 && IsMonotonic(edge[1..]) && IsRegular(edge[1..]) && (hasCorner || !IsMonotonic(next[1..]));
        if ((counts && edge.Length > 2) || (mayBeCoordinates && edge[0] == Empty)) throw file.Refuse(rows[0].Line, doubt);
        if (counts || mayBeCoordinates) file.Note(rows[0].Line, doubt);
    }

    private static bool Counts(double[] values) => values is [0 or 1, ..] && values.Index().All(cell => cell.Item == values[0] + cell.Index);

    private static bool IsMonotonic(double[] values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second)
        || values.Zip(values.Skip(1)).All(pair => pair.First > pair.Second);

    /// <summary>As coordinates are, or the row numbers that are left after a selection.</summary>
    private static bool IsRegular(double[] values) =>
        values.All(double.IsInteger) || values.Zip(values.Skip(1)).All(pair => (pair.Second - pair.First) / (values[1] - values[0]) is > 0.99 and < 1.01);

    private BadInputException ListOfPoints(int line) => file.Refuse(line,
        $"this looks like a list of points (x, y, value), not a grid. Save one row of the map to a line, or an ESRI ASCII grid. {IfValues}");

    private sealed record Row(int Line, string First, int Filled, double[] Values)
    {
        public double this[int column] => column < Values.Length ? Values[column] : Empty;
    }
}
