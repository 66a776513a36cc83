namespace LVCluster.Models.Reactions;

/// <summary>What an expression can read from a run.</summary>
internal enum Sense { Near, Count, Density, Time, Coordinate, Degree, Field, Trait }

internal abstract partial class Expression
{
    /// <param name="subject">The species, 0 or group that is counted; the axis of a coordinate; the name of a field; the reactant that has a trait.</param>
    public sealed class Reading(Sense sense, string subject = "") : Expression
    {
        public const string Axes = "xyzw";

        public Sense Sense => sense;

        public string Subject => subject;

        public string Trait { get; init; } = "";

        /// <summary>Whether the trait is that of the first primed reactant of its species.</summary>
        public bool IsPrimed { get; init; }

        public bool CountsOccupants => sense is Sense.Near or Sense.Count or Sense.Density;

        /// <summary>Whether it can differ from site to site.</summary>
        public bool IsLocal => sense is not (Sense.Density or Sense.Time);

        // A bare "time" is a parameter in the rules that have one of that name.
        public override string ToString() => sense switch
        {
            Sense.Coordinate => $"site.{subject}",
            Sense.Degree => "site.neighbours",
            Sense.Field => subject,
            Sense.Trait => $"{subject}{(IsPrimed ? "'" : "")}.{Trait}",
            _ => $"{sense.ToString().ToLowerInvariant()}({subject})",
        };
    }

    /// <summary>An expression as it is read on the partner's site.</summary>
    public sealed class Primed(Expression operand) : Expression(operand)
    {
        protected override Expression With(Expression[] others) => new Primed(others[0]);

        public override string ToString() => $"{Operands[0].AtLeast(Binding.Whole)}'";
    }
}
