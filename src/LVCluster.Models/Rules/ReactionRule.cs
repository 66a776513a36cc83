namespace LVCluster.Models.Reactions;

internal enum Season { Lean, Rich }

internal enum Habitat { Poor, Rich }

/// <summary>
/// What one to three sites in a line hold before and after a reaction, the picked site first. A state is 0 for an empty
/// site, and otherwise 1 + the position of a species.
/// </summary>
/// <param name="Rate">Which of the rule's rates it has. Reactions with the same expression have the same.</param>
internal sealed record Reaction(byte[] Before, byte[] After, int Rate);

/// <summary>The value of one expression at one point, in each season and habitat.</summary>
internal readonly record struct Rate(double LeanPoor, double LeanRich, double RichPoor, double RichRich)
{
    public double In(Season season, Habitat habitat) => (season, habitat) switch
    {
        (Season.Lean, Habitat.Poor) => LeanPoor,
        (Season.Lean, Habitat.Rich) => LeanRich,
        (Season.Rich, Habitat.Poor) => RichPoor,
        _ => RichRich,
    };
}

internal sealed record Patches(double PoorFraction, bool AreStripes);

/// <summary>The numbers of a model written as reactions, at one point.</summary>
/// <param name="Rates">Finite and not negative.</param>
/// <param name="Start">Each species' chance to be on a site at first.</param>
internal sealed record ReactionRule(IReadOnlyList<Rate> Rates, IReadOnlyList<double> Start, LatticeShape Shape)
{
    public bool IsWellMixed { get; init; }

    /// <summary>Null for the lattice of <see cref="Shape"/>, which is otherwise only what `size` and `dimensions` say.</summary>
    public Geometry? OtherGeometry { get; init; }

    /// <summary>Null if nothing is read from the lattice. Otherwise it has the rates that see, and the starts that differ from site to site.</summary>
    public CompiledRule? Compiled { get; init; }

    public int Cells => OtherGeometry?.Cells ?? Shape.Sites;

    /// <summary>Null, at every point alike, if no rate depends on the season.</summary>
    public Seasons? Seasons { get; init; }

    /// <summary>Null, at every point alike, if no rate depends on the habitat.</summary>
    public Patches? Patches { get; init; }

    /// <summary>The state that is put on the middle site, if any.</summary>
    public byte? Founder { get; init; }

    /// <summary>As <see cref="Model.SeasonCycle"/>.</summary>
    public double SeasonCycle => Seasons?.MeanLengths is ( > 0 and var lean, > 0 and var rich) && DependsOnSeason ? lean + rich : 0;

    private bool DependsOnSeason => Rates.Any(rate => rate.LeanPoor != rate.RichPoor || rate.LeanRich != rate.RichRich);

    private IEnumerable<double> Numbers => Rates.SelectMany(rate => new[] { rate.LeanPoor, rate.LeanRich, rate.RichPoor, rate.RichRich }).Concat(Start);

    /// <summary>The greatest difference in a rate or a starting chance; NaN if either has none.</summary>
    public double DistanceTo(ReactionRule other) => Numbers.Zip(other.Numbers, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);

    public Geometry NewGeometry() => OtherGeometry ?? LatticeGeometry.Of(Shape);

    public Space NewSpace() => IsWellMixed ? new WellMixed(Shape)
        : (OtherGeometry is null ? Shape : (OtherGeometry as LatticeGeometry)?.AsHypercube) is { } shape ? new Hypercube(shape)
        : new GeneralSpace(OtherGeometry!);

    public bool EverHas(Season season) => Seasons?.Has(season) ?? season == Season.Lean;

    /// <summary>Whether a run's numbers would differ with each season rounded on its own.</summary>
    public bool NeedsExactSeasons(int steps) => Seasons is not null && Seasons.DifferFromRounded(steps) && DependsOnSeason;
}
