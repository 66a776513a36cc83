namespace LVCluster.Sweeps;

/// <summary>Turns one range of MATLAB, NumPy, Python or R into ours, with the values that it has there.</summary>
/// <param name="written">The text of the range, once it has been read.</param>
internal sealed class OtherRanges(Place place, Func<string> written)
{
    public const string Remedy = "Write the values as a list like [1, 2, 5], or as a range like { from = 1, to = 5, count = 9 }.";

    public BadInputException NotComputed(string cause = "is not a list or range that can be read") => place.Refuse($"{Spelling.Quote(written())} {cause}. {Remedy}");

    public HoconObject OfCall(string function, List<(string? Name, HoconValue Value)> arguments)
    {
        var isCounted = function.EndsWith("space", StringComparison.Ordinal);
        string[] byPosition = ["from", "to", isCounted ? "count" : "step"];
        Dictionary<string, HoconValue> given = function is "range" or "arange" && arguments.Count == 1 ? new() { ["from"] = Text(0) } : [];
        foreach (var (name, value) in arguments.OrderBy(argument => argument.Name is null))
        {
            var key = name switch
            {
                null => byPosition.FirstOrDefault(free => !given.ContainsKey(free)),
                _ when function == "range" => null, // only Julia's has names, and it includes its end
                "start" or "from" => "from",
                "stop" or "to" => "to",
                "step" or "by" when !isCounted => "step",
                "num" or "length" or "length.out" => "count",
                "base" when function == "logspace" => "base",
                _ => null,
            };
            if (key is null || !given.TryAdd(key, value)) throw NotComputed();
        }
        if (!given.TryGetValue("from", out var from) || !given.TryGetValue("to", out var to)) throw NotComputed();
        if (given.ContainsKey("step") && given.ContainsKey("count")) throw NotComputed();
        if (given.TryGetValue("count", out var count))
        {
            var range = Range(from, to, "count", count, isLogarithmic: function == "geomspace");
            return function == "logspace" ? Raise(Arithmetic.Format(Number(given.GetValueOrDefault("base", Text(10)))), range) : range;
        }
        if (isCounted) throw NotComputed("does not say how many values it has");
        if (function != "seq") return WithoutItsEnd(Number(from), Number(to), Number(given.GetValueOrDefault("step", Text(1))));
        return given.TryGetValue("step", out var step) ? Range(from, to, "step", step) : InStepsOfOne(Number(from), Number(to));
    }

    /// <summary>from:to and MATLAB's from:step:to, unless it looks like from:to:step or from:to:count.</summary>
    public HoconObject OfColons(string[] texts)
    {
        var values = Array.ConvertAll(texts, text => new HoconText(place, text));
        var numbers = Array.ConvertAll(values, Number);
        if (numbers is not [var from, var step, var to]) return InStepsOfOne(numbers[0], numbers[1]);
        var mayEndInCount = step > from && to >= 2 && to % 1 == 0;
        return Intervals(from, to, step) >= 1 && ((to - from) % step == 0 || !mayEndInCount)
            ? Range(values[0], values[2], "step", values[1])
            : throw NotComputed("is not clearly from:step:to");
    }

    /// <summary>A number to the power of each value of a range, which is a logarithmic range.</summary>
    public HoconObject Raise(string root, HoconValue? exponents)
    {
        if (exponents is not HoconObject { Fields: [{ Key: "from" }, { Key: "to" }, { Key: "step" or "count" } spacing] } range) throw NotComputed();
        var numbers = range.Fields.Select(field => Number(field.Value)).ToList();
        var (from, to, count) = (numbers[0], numbers[1], numbers[2]);
        if (spacing.Key == "step")
        {
            var intervals = Math.Floor(Intervals(from, to, numbers[2]));
            (to, count) = (from + intervals * numbers[2], intervals + 1);
        }
        HoconText Power(decimal exponent) => Text(Arithmetic.Power(Arithmetic.Evaluate(root), exponent) ?? throw NotComputed());
        return Range(Power(from), Power(to), "count", Text(count), isLogarithmic: true);
    }

    private HoconObject InStepsOfOne(decimal from, decimal to) => from % 1 == 0 && to % 1 == 0
        ? Range(Text(Math.Min(from, to)), Text(Math.Max(from, to)), "step", Text(1))
        : throw NotComputed("does not say how far apart its values are");

    private HoconObject WithoutItsEnd(decimal from, decimal to, decimal step)
    {
        var intervals = Intervals(from, to, step);
        if (intervals % 1 == 0 && step % 1 != 0) throw NotComputed("may or may not have its end, as NumPy's rounding falls");
        return intervals > 1 ? Range(Text(from), Text(from + (Math.Ceiling(intervals) - 1) * step), "step", Text(step)) : throw NotComputed();
    }

    private decimal Intervals(decimal from, decimal to, decimal step) =>
        step == 0 ? 0 : Math.Abs(to - from) / 1e8m < Math.Abs(step) ? (to - from) / step : throw NotComputed();

    private HoconObject Range(HoconValue from, HoconValue to, string spacing, HoconValue amount, bool isLogarithmic = false)
    {
        List<HoconField> fields = [new(place, "from", "from", from), new(place, "to", "to", to), new(place, spacing, spacing, amount)];
        return new HoconObject(place, isLogarithmic ? [.. fields, new(place, "scale", "scale", new HoconText(place, "log"))] : fields);
    }

    private decimal Number(HoconValue value) => value is HoconText { Text: var text } && Arithmetic.Evaluate(text) is { } number
        ? NumberDoubts.RoundThousands.IsMatch(text) ? throw NotComputed("may have a thousands separator") : number
        : throw NotComputed();

    private HoconText Text(decimal number) => new(place, Arithmetic.Format(number));
}
