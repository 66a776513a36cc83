namespace LVCluster.Sweeps;

/// <summary>Reads the values of one parameter: a scalar, a list or a range.</summary>
internal sealed class AxisReader(Parameter parameter, Problems problems)
{
    private const string Example = "{ from = 1, to = 5, step = 1 } or { from = 1, to = 100, count = 3, scale = log }";

    /// <summary>Steps are added in decimals, which hold no more than this beside their decimal places.</summary>
    private const decimal LargestStepped = 1e20m;

    private static readonly string[] RangeKeys = ["from", "to", "step", "count", "scale", "values"];
    private static readonly RealParameter Step = new("step", 1, "") { Min = -(double)LargestStepped };
    private static readonly IntegerParameter Count = new("count", 2, "Values in a range") { Min = 1, Max = Limits.AxisLength };

    public Axis Read(HoconValue value)
    {
        if (value is HoconList { Items: [HoconObject only] }) value = only;
        if (value is not HoconObject) return Axis.Of(parameter, ReadList(value));
        if (parameter is not (RealParameter or IntegerParameter))
            throw value.Place.Refuse($"{parameter} is not a number, so it cannot have a range. Use {parameter.Allowed}, or a list in [ ].");

        var range = Block.Of(value, parameter.Name, Example);
        if (range.Others(RangeKeys).FirstOrDefault() is { } other)
            throw other.Place.Refuse($"the range of {parameter} has no key {Spelling.Quote(other.Key)}. {Suggest(other)}");
        var isLogarithmic = range["scale"] is { } scale && Scalars.Word(scale.Value, "scale", ["linear", "log", "logarithmic"]) != "linear";
        var axis = (range["from"], range["to"], range["step"], range["count"], range["values"]) switch
        {
            (null, null, null, null, { } list) => Axis.Of(parameter, ReadList(list.Value), isLogarithmic),
            ({ } from, { } to, { } step, null, null) when !isLogarithmic => Of(ByStep(from.Value, to.Value, step.Value), isLogarithmic),
            ({ } from, { } to, null, { } count, null) => Of(ByCount(from.Value, to.Value, count.Value, isLogarithmic), isLogarithmic),
            (_, _, { } step, { }, _) => throw step.Place.Refuse($"the range of {parameter} has both step and count. Keep one of them."),
            (_, _, { } step, _, _) when isLogarithmic =>
                throw step.Place.Refuse($"the logarithmic range of {parameter} cannot have a step. Give it a count."),
            (_, _, _, _, { } list) => throw list.Place.Refuse($"{parameter} has both values and a range. Keep one of them."),
            _ => throw range.Place.Refuse($"the range of {parameter} needs from, to, and either step or count. Write it like {Example}."),
        };
        return isLogarithmic && axis.Rows[0][0] <= 0 ? throw NotPositive(range.Place) : axis;
    }

    /// <summary>The value of one entry of `points`.</summary>
    public double ReadOne(HoconValue value)
    {
        var number = Scalars.Read(value, parameter);
        NumberDoubts.Note([value], parameter, problems);
        return number;
    }

    private static string Suggest(HoconField unknown) => unknown.Id switch
    {
        "start" or "min" or "begin" or "first" => "Did you mean \"from\"?",
        "stop" or "max" or "end" or "last" => "Did you mean \"to\"?",
        "by" or "increment" or "delta" => "Did you mean \"step\"?",
        "n" or "num" or "length" or "points" => "Did you mean \"count\"?",
        "steps" => "Write count for the number of values, or step for the distance between them.",
        _ => Spelling.Suggest(unknown.Key, RangeKeys),
    };

    private Axis Of(RangeOf<double> values, bool isLogarithmic) => new([parameter], values.As(value => new[] { value }), isLogarithmic);

    private List<double> ReadList(HoconValue value) => value switch
    {
        HoconList { Items.Count: 0 } => throw value.Place.Refuse($"the list of {parameter} is empty. Give it a value, or remove it."),
        HoconList { Items.Count: > Limits.AxisLength } => throw TooLong(value.Place, "Use fewer."),
        HoconList list => ReadItems(list.Items),
        _ => ReadItems([value]),
    };

    private List<double> ReadItems(IReadOnlyList<HoconValue> items)
    {
        List<double> values = [];
        foreach (var item in items)
        {
            if (item is HoconObject) values.AddRange(Read(item).Rows.Select(row => row[0]));
            else values.Add(Scalars.Read(item, parameter));
            if (values.Count > Limits.AxisLength) throw TooLong(item.Place, "Use fewer.");
        }
        NumberDoubts.Note(items, parameter, problems);
        return values;
    }

    private RangeOf<double> ByStep(HoconValue first, HoconValue last, HoconValue stride)
    {
        const string Allowed = "a number below 1e20 with at most 28 decimal places";
        ReadEnd(first);
        ReadEnd(last);
        NumberDoubts.Check(stride, Step, isWhole: parameter is IntegerParameter);
        var from = Scalars.Exact(first, "from", Allowed);
        var to = Scalars.Exact(last, "to", Allowed);
        var step = Scalars.Exact(stride, "step", Allowed);
        if (new[] { from, to, step }.Any(number => Math.Abs(number) >= LargestStepped))
            throw stride.Place.Refuse($"the range of {parameter} is too wide for a step. Give it a count.");
        if (step == 0) throw stride.Place.Refuse($"the range of {parameter} has a step of zero, so it never ends. Use a step above 0.");
        if (parameter is IntegerParameter && step % 1 != 0)
            throw stride.Place.Refuse($"{parameter} takes whole numbers, so its step cannot be {step}. Use a whole step.");
        if (Math.Sign(to - from) == -Math.Sign(step))
            throw stride.Place.Refuse($"a step of {step} never takes {parameter} from {from} to {to}. Swap from and to.");
        if (Math.Abs(to - from) >= Math.Abs(step) * Limits.AxisLength) throw TooLong(stride.Place, "Use a larger step.");

        var end = to - (to - from) % step;
        if (Scalars.ToDouble(end) != Scalars.ToDouble(to))
            problems.Note(stride.Place, $"steps of {step} do not reach {to} exactly, so {parameter} ends at {end}.");
        return Ranges.ByStep(from, end, step, (int)Math.Round((end - from) / step) + 1);
    }

    private RangeOf<double> ByCount(HoconValue first, HoconValue last, HoconValue number, bool isLogarithmic)
    {
        double from = ReadEnd(first), to = ReadEnd(last);
        var count = (int)Scalars.Read(number, Count);
        if (isLogarithmic && Math.Min(from, to) <= 0) throw NotPositive((from <= 0 ? first : last).Place);
        if (count == 1 && from != to)
            throw number.Place.Refuse($"one value of {parameter} cannot be both ends of its range. Use a count of 2 or more, or a single number.");

        var values = Ranges.ByCount(from, to, count, isLogarithmic, isWhole: parameter is IntegerParameter);
        if (values.Count < count)
            problems.Note(number.Place, $"after rounding, {parameter} has {values.Count} different values instead of {count}.");
        return values;
    }

    /// <summary>The allowed values have no gaps, so a range whose ends are allowed is allowed throughout.</summary>
    private double ReadEnd(HoconValue value) => ReadOne(value) is var end && double.IsFinite(end)
        ? end
        : throw value.Place.Refuse($"the range of {parameter} cannot end at inf. Use a list in [ ].");

    private BadInputException NotPositive(Place place) =>
        place.Refuse($"a logarithmic scale needs every value of {parameter} above 0. Start higher, or use scale = linear.");

    private BadInputException TooLong(Place place, string remedy) =>
        place.Refuse($"{parameter} has more values than the limit of {Limits.AxisLength:N0}. {remedy}");
}
