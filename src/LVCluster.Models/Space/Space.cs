namespace LVCluster.Models;

/// <summary>The sites that one attempt can reach: the picked one, its partner in a direction, and the site beyond that.</summary>
internal readonly record struct Line(int Picked, int Second, int Third, int Direction);

/// <summary>Who is next to whom. It turns an attempt's random words into sites, and no other stage knows how.</summary>
internal abstract class Space
{
    public abstract int Sites { get; }

    /// <summary>How many lines begin at a site; zero if any sites can meet.</summary>
    public abstract int DirectionsAt(int site);

    /// <summary>As <see cref="Pick"/> has it, for the site that the words pick.</summary>
    public abstract int DirectionOf(AttemptWords words, int picked);

    /// <summary>The mean number of attempts in a step that try each site at a rate, with enough extra to make up for the void ones.</summary>
    public abstract double AttemptsPerStep(double rate);

    public abstract Line LineFrom(int site, int direction);

    /// <summary>The definition. Null for a void attempt.</summary>
    public abstract Line? Pick(AttemptWords words);

    /// <summary>Writes what <see cref="Pick"/> gives for each of a block's words. A void attempt gets the spare site, just past the last.</summary>
    public abstract void Place(DecodedBlock block);
}
