using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>Reads the values of one parameter: a scalar, a list or a range.</summary>
internal sealed class AxisReader(Parameter parameter, Problems problems)
{
    private const string Example = "{ from = 1, to = 5, step = 1 } or { from = 1, to = 100, count = 3, scale = log }";
    private static readonly string[] RangeKeys = ["from", "to", "step", "count", "scale", "values"];
    private static readonly IntegerParameter Count = new("count", 2, "Values in a range") { Min = 1, Max = Limits.AxisLength };

    public Axis Read(HoconValue value)
    {
        if (value is not HoconObject) return Axis.Of(parameter, ReadList(value));
        if (parameter is not (RealParameter or IntegerParameter))
            throw value.Place.Refuse($"{parameter} is not a number, so it cannot have a range. Use {parameter.Allowed}, or a list in [ ].");

        var range = Block.Of(value, parameter.Name, Example);
        if (range.Others(RangeKeys).FirstOrDefault() is { } other)
            throw other.Place.Refuse($"the range of {parameter} has no key {Spelling.Quote(other.Key)}. {Spelling.Suggest(other.Key, RangeKeys)}");
        var isLogarithmic = range["scale"] is { } scale && Scalars.Word(scale.Value, "scale", ["linear", "log", "logarithmic"]) != "linear";
        var axis = (range["from"], range["to"], range["step"], range["count"], range["values"]) switch
        {
            (null, null, null, null, { } list) => Axis.Of(parameter, ReadList(list.Value), isLogarithmic),
            ({ } from, { } to, { } step, null, null) when !isLogarithmic => Of(ByStep(from.Value, to.Value, step.Value), isLogarithmic),
            ({ } from, { } to, null, { } count, null) => Of(ByCount(from.Value, to.Value, count.Value, isLogarithmic), isLogarithmic),
            (_, _, { } step, { }, _) => throw step.Place.Refuse($"the range of {parameter} has both step and count. Keep one of them."),
            (_, _, { } step, _, _) when isLogarithmic => throw step.Place.Refuse($"the logarithmic range of {parameter} cannot have a step. Give it a count."),
            (_, _, _, _, { } list) => throw list.Place.Refuse($"{parameter} has both values and a range. Keep one of them."),
            _ => throw range.Place.Refuse($"the range of {parameter} needs from, to, and either step or count. Write it like {Example}."),
        };
        return isLogarithmic && axis.Rows[0][0] <= 0 ? throw NotPositive(range.Place) : axis;
    }

    private Axis Of(RangeOf<double> values, bool isLogarithmic) => new([parameter], values.As(value => new[] { value }), isLogarithmic);

    private IEnumerable<double> ReadList(HoconValue value) => value switch
    {
        HoconList { Items.Count: 0 } => throw value.Place.Refuse($"the list of {parameter} is empty. Give it a value, or remove it."),
        HoconList { Items.Count: > Limits.AxisLength } => throw TooLong(value.Place, "Use fewer."),
        HoconList list => list.Items.Select(item => Scalars.Read(item, parameter)),
        _ => [Scalars.Read(value, parameter)],
    };

    private RangeOf<double> ByStep(HoconValue first, HoconValue last, HoconValue stride)
    {
        const string Allowed = "a number below 1e20 with at most 28 decimal places";
        ReadEnd(first);
        ReadEnd(last);
        decimal from = Scalars.Exact(first, "from", Allowed), to = Scalars.Exact(last, "to", Allowed), step = Scalars.Exact(stride, "step", Allowed);
        if (Math.Max(Math.Max(Math.Abs(from), Math.Abs(to)), Math.Abs(step)) >= 1e20m) throw stride.Place.Refuse($"the range of {parameter} is too wide for a step. Give it a count.");
        if (step == 0) throw stride.Place.Refuse($"the range of {parameter} has a step of zero, so it never ends. Use a step above 0.");
        if (parameter is IntegerParameter && step % 1 != 0) throw stride.Place.Refuse($"{parameter} takes whole numbers, so its step cannot be {step}. Use a whole step.");
        if (Math.Sign(to - from) == -Math.Sign(step)) throw stride.Place.Refuse($"a step of {step} never takes {parameter} from {from} to {to}. Swap from and to.");
        if (Math.Abs(to - from) >= Math.Abs(step) * Limits.AxisLength) throw TooLong(stride.Place, "Use a larger step.");

        var end = to - (to - from) % step;
        if (end != to) problems.Note(stride.Place, $"steps of {step} do not reach {to} exactly, so {parameter} ends at {end}.");
        return Ranges.ByStep(from, end, step, (int)Math.Round((end - from) / step) + 1);
    }

    private RangeOf<double> ByCount(HoconValue first, HoconValue last, HoconValue number, bool isLogarithmic)
    {
        double from = ReadEnd(first), to = ReadEnd(last);
        var count = (int)Scalars.Read(number, Count);
        if (isLogarithmic && Math.Min(from, to) <= 0) throw NotPositive((from <= 0 ? first : last).Place);
        if (count == 1 && from != to) throw number.Place.Refuse($"one value of {parameter} cannot be both ends of its range. Use a count of 2 or more, or a single number.");

        var values = Ranges.ByCount(from, to, count, isLogarithmic, isWhole: parameter is IntegerParameter);
        if (values.Count < count) problems.Note(number.Place, $"after rounding, {parameter} has {values.Count} different values instead of {count}.");
        return values;
    }

    /// <summary>The allowed values have no gaps, so a range whose ends are allowed is allowed throughout.</summary>
    private double ReadEnd(HoconValue value) => Scalars.Read(value, parameter) is var end && double.IsFinite(end)
        ? end
        : throw value.Place.Refuse($"the range of {parameter} cannot end at inf. Use a list in [ ].");

    private BadInputException NotPositive(Place place) => place.Refuse($"a logarithmic scale needs every value of {parameter} above 0. Start higher, or use scale = linear.");

    private BadInputException TooLong(Place place, string remedy) => place.Refuse($"{parameter} has more values than the limit of {Limits.AxisLength:N0}. {remedy}");
}
