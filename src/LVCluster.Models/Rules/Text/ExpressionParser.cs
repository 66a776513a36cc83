using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Models.Reactions;

/// <summary>Reads all arithmetic: a rate, a starting chance or a value. Powers bind tightest and from the right, so -2^2 is -4 and 2^3^2 is 512.</summary>
internal sealed partial class ExpressionParser
{
    private const char End = '\0';
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", Lowered = "0123456789-";

    private static readonly Dictionary<string, Sense> Senses = new() { ["near"] = Sense.Near, ["count"] = Sense.Count, ["density"] = Sense.Density };

    /// <summary>The other functions' names can be parameters too, since released rules may have such.</summary>
    private static readonly string[] NeverParameters = ["sqrt", "exp", "log", "min", "max", Expression.Call.Seasonal, Expression.Call.Patchy];

    private readonly string text;
    private readonly Func<string, string> nameOf;
    private readonly Func<string, Exception> refuse;
    private int position, depth, terms;

    private ExpressionParser(string written, Func<string, string> nameOf, Func<string, Exception> refuse)
    {
        var plain = string.Concat(Respelled(written).Select(letter => letter switch
        {
            '′' or '’' => '\'',
            '−' or '–' => '-',
            '×' or '·' or '⋅' or '∗' => '*',
            '÷' => '/',
            End => '␀',
            _ => letter,
        }));
        text = Superscript.Replace(plain, raised => $"^{string.Concat(raised.Value.Select(letter => Lowered[Raised.IndexOf(letter)]))} ");
        (this.nameOf, this.refuse) = (nameOf, refuse);
    }

    /// <summary>The next letter that is not a space.</summary>
    private char Next
    {
        get
        {
            while (position < text.Length && char.IsWhiteSpace(text[position])) position++;
            return position < text.Length ? text[position] : End;
        }
    }

    /// <param name="nameOf">Turns a parameter's name as it is written into the one that it has in the model.</param>
    /// <param name="refuse">Adds where it is to a problem and its remedy.</param>
    public static Expression Parse(string text, Func<string, string> nameOf, Func<string, Exception> refuse)
    {
        if (RaisedPoint.Match(text) is { Success: true } point)
            throw refuse($"the dot in {Spelling.Quote(point.Value)} may be a decimal point. Write . for that, and * to multiply.");
        var parser = new ExpressionParser(text, nameOf, refuse);
        var expression = parser.Either();
        return parser.Next == End ? expression : throw parser.Misplaced();
    }

    /// <summary>Whether a name is that of a function or a word of the language.</summary>
    public static bool IsReserved(string name) => Expression.Call.Signatures.ContainsKey(name) || Senses.ContainsKey(name) || name is "and" or "or" or "not" or "site";

    private static string Respelled(string written) =>
        written.Replace("**", "^").Replace("≤", "<=").Replace("≥", ">=").Replace("≠", "!=").Replace("&&", " and ").Replace("||", " or ");

    private Expression Either()
    {
        var either = Both();
        while (TakesWord("or")) either = new Expression.Test("or", either, Both());
        return either;
    }

    private Expression Both()
    {
        var both = Denial();
        while (TakesWord("and")) both = new Expression.Test("and", both, Denial());
        return both;
    }

    private Expression Denial()
    {
        var start = position;
        if (TakesWord(Expression.Test.Not) && (Next is '(' or '.' || char.IsLetterOrDigit(Next)))
            return new Expression.Test(Expression.Test.Not, Next == '(' ? Comparison() : Deeper(Denial));
        position = start;
        return Comparison();
    }

    private Expression Comparison()
    {
        var left = Sum();
        if (TakeComparison() is not { } sign) return left;
        var test = new Expression.Test(sign, left, Sum());
        return TakeComparison() is null ? test : throw refuse("two comparisons stand in a row. Write them like 1 < x and x < 3.");
    }

    private string? TakeComparison()
    {
        if (Next == End || ComparisonSign.Match(text, position) is not { Success: true } sign) return null;
        position += sign.Length;
        return sign.Value;
    }

    private Expression Sum()
    {
        var sum = Product();
        while (Next is '+' or '-') sum = new Expression.Operation(sum, text[position++], Product());
        return sum;
    }

    private Expression Product()
    {
        var product = Signed();
        while (Next is '*' or '/') product = new Expression.Operation(product, text[position++], Signed());
        return product;
    }

    private Expression Signed() => Deeper(() => Takes('-') ? new Expression.Negation(Signed()) : Takes('+') ? Signed() : Power());

    private Expression Deeper(Func<Expression> read)
    {
        if (depth++ > RuleLimits.Nesting) throw refuse($"it is nested deeper than the limit of {RuleLimits.Nesting}. Remove some parentheses or signs.");
        var inner = read();
        depth--;
        return inner;
    }

    private Expression Power()
    {
        var root = Operand();
        if (Takes('\'')) root = new Expression.Primed(root);
        return Takes('^') ? new Expression.Operation(root, '^', Signed()) : root;
    }

    private Expression Operand()
    {
        if (Takes('('))
        {
            var inner = Either();
            return Takes(')') ? inner : throw Unclosed();
        }
        if (++terms > RuleLimits.TermsInARate) throw refuse($"it has more terms than the limit of {RuleLimits.TermsInARate}. Simplify it.");
        if (DefinedNames.IsLetter(Next)) return NameOrCall();
        if (Numeral.Match(text, position) is { Success: true } numeral) return Number(numeral);
        throw refuse(Next switch
        {
            End => "a number or name is missing at the end. Add it.",
            '$' => "a variable is not replaced inside quotes. Name a parameter here, and give it the variable in parameters.",
            _ => $"{Spelling.Quote(Next.ToString())} stands where a number or name should. Use numbers, names, + - * / ^ and parentheses.",
        });
    }

    private Expression.Number Number(Match numeral)
    {
        position += numeral.Length;
        var value = double.Parse(numeral.Value, CultureInfo.InvariantCulture);
        var vanished = value == 0 && numeral.Groups["digits"].Value.Any(digit => digit is >= '1' and <= '9');
        if (double.IsFinite(value) && !vanished) return new Expression.Number(value, numeral.Value);
        throw refuse($"{Spelling.Show(numeral.Value)} is too {(vanished ? "close to zero" : "large")} to compute with. Use another number.");
    }

    private string Word()
    {
        var start = position;
        while (position < text.Length && DefinedNames.ContinuesName(text[position])) position++;
        return text[start..position];
    }

    private Expression NameOrCall()
    {
        var written = Word();
        var name = DefinedNames.Canonical(written);
        if (name.Length > RuleLimits.NameLength) throw refuse(DefinedNames.TooLong(written));
        if (name == "site" && Takes('.')) return OfSite(Word());
        if (TraitDot.Match(text, position) is { Success: true } dot)
        {
            position += dot.Length;
            return new Expression.Reading(Sense.Trait, written) { IsPrimed = dot.Length > 1, Trait = Word() };
        }
        if (!Takes('('))
        {
            if (!NeverParameters.Contains(name)) return new Expression.Named(nameOf(written));
            throw refuse($"{name} is a function. Write it like {Usage(name)}, or give the parameter another name.");
        }
        if (name == "time" && Takes(')')) return new Expression.Reading(Sense.Time);
        return Senses.TryGetValue(name, out var sense) ? Counting(sense, name) : CallOf(name == "ln" ? "log" : name, written);
    }

    private Expression.Reading OfSite(string written) => DefinedNames.Canonical(written) switch
    {
        [var axis] when Expression.Reading.Axes.Contains(axis) => new(Sense.Coordinate, $"{axis}"),
        "neighbours" or "neighbors" => new(Sense.Degree),
        _ => throw refuse($"a site has no {Spelling.Quote(written)}. Use site.x, site.y, site.z or site.neighbours; a field goes by its name alone."),
    };

    private Expression.Reading Counting(Sense sense, string name)
    {
        var subject = DefinedNames.IsEmptySite($"{Next}") && !DefinedNames.IsLetter(Next) ? $"{text[position++]}" : Word();
        if (subject.Length > 0 && Takes(')')) return new(sense, subject);
        throw refuse(Next == '\'' ? $"a prime comes after the parenthesis. Write {name}({Spelling.Show(subject)})'."
            : $"{name} takes one species, one group or 0. Write it like {name}(a), or {name}(a) + {name}(b).");
    }

    private Expression.Call CallOf(string name, string written)
    {
        var functions = Expression.Call.Signatures;
        if (!functions.TryGetValue(name, out var expected))
            throw refuse($"there is no function {Spelling.Quote(written)}. {Spelling.Suggest(name, [.. functions.Keys, .. Senses.Keys])} To multiply, put * before the (.");
        List<Expression> arguments = [Either()];
        while (Takes(',')) arguments.Add(Either());
        if (!Takes(')')) throw Unclosed();
        var fits = Function.OfMany.ContainsKey(name) ? arguments.Count >= expected.Length : arguments.Count == expected.Length;
        if (fits) return new Expression.Call(name, arguments);
        throw refuse($"{name} is given {arguments.Count} {(arguments.Count == 1 ? "value" : "values")}. Write it like {Usage(name)}, with a point in decimals.");
    }

    private static string Usage(string function) => $"{function}({string.Join(", ", Expression.Call.Signatures[function])})";

    private bool Takes(char sign)
    {
        if (Next != sign) return false;
        position++;
        return true;
    }

    private bool TakesWord(string word)
    {
        var start = position;
        if (DefinedNames.IsLetter(Next) && Word().Equals(word, StringComparison.OrdinalIgnoreCase)) return true;
        position = start;
        return false;
    }

    private Exception Unclosed() => Next == End ? refuse("a ( is not closed. Add the missing ).") : Misplaced();

    private Exception Misplaced() => refuse(Next switch
    {
        ')' => "a ) closes nothing. Remove it, or add the missing (.",
        ',' => "a comma stands outside any function. Write decimals with a point, and give a reaction one rate.",
        '=' => "a single = compares nothing. Write ==, <= or >=.",
        '?' => "there is no ? and : here. Write if(test, yes, no).",
        '\'' => "a prime stands twice, and the partner has no partner. Remove one.",
        var next when next == '(' || char.IsLetterOrDigit(next) =>
            $"a sign is missing before {Spelling.Quote(text[position..].Trim())}. To multiply, write * as in 2 * mu.",
        _ => $"{Spelling.Quote(Next.ToString())} has no meaning in arithmetic. Use numbers, names, + - * / ^ and parentheses.",
    });

    [GeneratedRegex($@"[0-9][·⋅](?!10(?:\^|\*\*|[{Raised}]))[0-9]")]
    private static partial Regex RaisedPoint { get; }

    [GeneratedRegex(@"\G(?:[<>]=?|[=!]=)")]
    private static partial Regex ComparisonSign { get; }

    [GeneratedRegex(@"\G'?\.(?=\p{L})")]
    private static partial Regex TraitDot { get; }

    [GeneratedRegex($"[{Raised}]+")]
    private static partial Regex Superscript { get; }

    [GeneratedRegex(@"\G(?<digits>[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")]
    private static partial Regex Numeral { get; }
}
