namespace LVCluster.Models.Reactions;

/// <summary>A reaction's rate in one run: a bound by which it is tried, and its value, by which a try is accepted.</summary>
internal sealed class OpenRate
{
    /// <summary>A bound and a value may round differently.</summary>
    private const double Margin = 1 + 1e-9;

    private readonly Evaluator run;
    private readonly OpenValue value;
    private readonly RateBound search;
    private readonly int possible;
    private int present, boundedFor = -1;
    private double bound;

    /// <param name="possible">A bit for each state that the run can have.</param>
    public OpenRate(Mechanism mechanism, OpenFormula formula, Evaluator run, Landscape landscape, int possible)
    {
        (Mechanism, this.run, this.possible, value) = (mechanism, run, possible, new OpenValue(formula, run, landscape));
        search = new RateBound(value, mechanism, run, possible);
    }

    public Mechanism Mechanism { get; }

    public OpenFormula Formula => value.Formula;

    /// <summary>After the evaluator has moved to a step.</summary>
    /// <param name="present">A bit for each state on the lattice.</param>
    public void Refresh(int present)
    {
        value.Refresh();
        this.present = present;
        if ((Formula.Varies & Varies.Steps) != 0) boundedFor = -1;
    }

    /// <param name="most">Individuals on one site.</param>
    /// <exception cref="RateException">It is negative or has no bound, and may be needed.</exception>
    public double BoundFor(int most)
    {
        if (boundedFor == most || (boundedFor >= 0 && !Formula.ReadsCounts)) return bound;
        var greatest = Formula.IsUniform ? run[Formula.Node] : search.Greatest(most) * Margin;
        var isTelling = !Formula.IsUniform && (greatest <= 0 || (!Formula.ReadsTraits && Formula.Locals.Length <= 1));
        var unsound = greatest < 0 || !double.IsFinite(greatest) ? greatest : isTelling ? search.NegativeValue(most) : null;
        if (unsound is { } found && Mechanism.HasReactantsAmong(Formula.Varies.HasFlag(Varies.Densities) ? present : possible)) throw Fault(found, isFound: Formula.IsUniform);
        boundedFor = most;
        return bound = unsound is null ? greatest : 0;
    }

    /// <summary>Its value over its last bound.</summary>
    /// <param name="traits">As for <see cref="OpenValue.At"/>.</param>
    public double ShareAt(IOccupants occupants, int site, int partner, ReadOnlySpan<double> traits)
    {
        var rate = value.At(occupants, site, partner, traits);
        if (!(rate >= 0) || double.IsInfinity(rate)) throw Fault(rate, isFound: true);
        return rate <= bound ? rate / bound : throw new InvalidOperationException($"The rate {rate} of {Mechanism.Reaction.Rate} is above its bound, {bound}.");
    }

    /// <param name="isFound">Whether it has that value, rather than could have.</param>
    private RateException Fault(double rate, bool isFound)
    {
        var text = run.Rule.Definition.Describe(Mechanism.Reaction);
        var when = run.Run is not null || Formula.Varies.HasFlag(Varies.Time) ? $" after {run.Time} steps" : "";
        var remedy = rate < 0 ? "write max(0, …) around it" : isFound ? "say with if(…) what it is there" : "bound it with min(…)";
        var message = $"the rate of \"{Spelling.Show(text, 160)}\" {(isFound ? "is" : "can be")} {DefinedRule.Words(rate, digits: 6)}{when}"
            + $"{DefinedRule.ValuesIn([Mechanism.Reaction.Rate], run.Point)}. A rate must be finite and not negative: {remedy}, or change the values.";
        return new RateException(new Objection(text, message), Formula.Varies.HasFlag(Varies.Densities));
    }
}

/// <summary>A rate or a capacity has a value that it cannot have.</summary>
internal sealed class RateException(Objection objection, bool readsDensities = false) : ArithmeticException(objection.Message)
{
    public Objection Objection => objection;

    public bool ReadsDensities => readsDensities;
}
