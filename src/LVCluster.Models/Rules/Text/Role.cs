using static LVCluster.Models.Reactions.Expression;

namespace LVCluster.Models.Reactions;

/// <summary>What an expression is for, which decides what it may read.</summary>
internal enum Role { RateOfOneSite, RateWithPartner, Start, Field, Measure, Capacity, Constant }

internal static class Roles
{
    public static void Check(this Role role, Expression expression, Func<string, Exception> refuse)
    {
        Walk(expression, isInMean: false, isPrimed: false);

        void Walk(Expression part, bool isInMean, bool isPrimed)
        {
            if (ObjectionTo(part, role, isInMean, isPrimed) is { } objection) throw refuse(objection);
            foreach (var operand in part.Operands) Walk(operand, isInMean || part is Call { Function: Call.Mean }, isPrimed || part is Primed);
        }
    }

    private static bool IsLocal(Expression part) => part is Reading { IsLocal: true } or Call { Function: Call.Patchy };

    private static string? ObjectionTo(Expression part, Role role, bool isInMean, bool isPrimed) => (part, role) switch
    {
        (Reading { Sense: Sense.Trait }, not (Role.RateOfOneSite or Role.RateWithPartner)) =>
            $"{Shown(part)} is the trait of a reactant, which only a rate has. Every run gives each trait's mean and spread by itself.",
        (Reading { Sense: Sense.Trait } trait, _) when isPrimed => $"a trait's prime stands after its species. Write {trait.Subject}'.{trait.Trait}, outside any other prime.",
        (Reading { CountsOccupants: true }, Role.Capacity) => $"a capacity cannot count individuals. Put {Shown(part)} in a rate, or use parameters, seasons, time and fields here.",
        (Primed, Role.RateWithPartner) when isPrimed => "a prime stands within a prime, and the partner has no partner. Remove one.",
        (Primed, Role.RateWithPartner) when !part.Parts.Any(IsLocal) =>
            $"{Shown(part.Operands[0])} is the same on every site, so a prime means nothing there. Remove it, or use another name.",
        (Primed, not Role.RateWithPartner) => "a prime reads the partner's site, and only a reaction of two or three sites has one. Remove the prime.",
        (Call { Function: Call.Uniform or Call.Gaussian }, not Role.Field) =>
            $"{Shown(part)} is drawn for each site, which only a field can be. Give it a name in fields {{ }}, and use that.",
        (Call { Function: Call.Mean }, not Role.Measure) => "only a measure can take a mean over the sites. Use density(…) here.",
        (Call { Function: Call.Mean }, _) when isInMean => "a mean stands within a mean. Take the inner one out of it.",
        (Call { Function: Call.Seasonal or Call.Patchy }, Role.Start) =>
            "the chance depends on the season or the habitat, which only a rate can. Use one chance for all sites, or a field.",
        (Call { Function: Call.Seasonal }, Role.Measure) => "a measure is taken between steps, where seasons turn. Remove seasonal(…).",
        (_, Role.Measure) when IsLocal(part) && !isInMean => $"{Shown(part)} differs from site to site, and a measure is one number. Put it inside mean(…).",
        (Reading { Sense: Sense.Near or Sense.Count or Sense.Density or Sense.Time } or Call { Function: Call.Seasonal or Call.Patchy }, Role.Start or Role.Field) =>
            $"{Shown(part)} is not known before the run. Use parameters, fields and site here.",
        (Reading or Call { Function: Call.Seasonal or Call.Patchy }, Role.Constant) => $"{Shown(part)} is not one number for a run. Use only parameters here.",
        _ => null,
    };

    private static string Shown(Expression part) => Spelling.Show(part.ToString());
}
