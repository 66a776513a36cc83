using System.Text.RegularExpressions;
using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>2k is 2000 and 2M two million, unless the model has a parameter of that name, whose double it could be.</summary>
internal static partial class SuffixDoubts
{
    public static void Check(HoconValue value, Parameter parameter, Model model)
    {
        if (parameter is not RealParameter) return;
        switch (value)
        {
            case HoconList list:
                foreach (var item in list.Items) Check(item, parameter, model);
                break;
            case HoconObject range:
                foreach (var field in range.Fields.Where(field => field.Id != "count")) Check(field.Value, parameter, model);
                break;
            case HoconText text when Suffix.Match(text.Text) is { Success: true } suffix && Arithmetic.Evaluate(text.Text) is { } number:
                if (Spelling.Match(suffix.Value, model.Parameters.Select(other => other.Name)) is not { } named || named == parameter.Name) return;
                var product = Suffix.Replace(text.Text.Trim(), $" * {named}");
                throw text.Place.Refuse($"{parameter} = {Spelling.Show(text.Text)} may be {Spelling.Show(product)} or {Arithmetic.Format(number)}, "
                    + $"since {named} is a parameter. Write {Arithmetic.Format(number)}, or " + (model.Definition is null
                        ? $"{Spelling.Show(Suffix.Replace(text.Text.Trim(), $" * $${{parameters.{named}}}"))}."
                        : $"put {Spelling.Show(product)} in place of {parameter} in the model."));
        }
    }

    [GeneratedRegex(@"(?<=[0-9.])[kKM]\b")]
    private static partial Regex Suffix { get; }
}
