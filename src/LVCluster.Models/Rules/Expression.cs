namespace LVCluster.Models.Reactions;

/// <summary>Arithmetic on numbers, parameters and what a site sees. Its text has no needless parentheses, and reads back as the same tree.</summary>
internal abstract partial class Expression(params IReadOnlyList<Expression> operands)
{
    private readonly bool hasSeeingOperand = operands.Any(operand => operand.Sees);

    protected enum Binding { Or, And, Not, Comparison, Sum, Product, Sign, Power, Whole }

    public IReadOnlyList<Expression> Operands { get; } = operands;

    /// <summary>It and everything within it.</summary>
    public IEnumerable<Expression> Parts => Operands.SelectMany(operand => operand.Parts).Prepend(this);

    public IEnumerable<string> Names => Parts.OfType<Named>().Select(named => named.Name).Distinct();

    /// <summary>Whether it needs more than the parameters, the season and the picked site's habitat.</summary>
    public bool Sees => hasSeeingOperand || this is Reading or Primed or Call { Function: Call.Mean };

    protected virtual Binding Binds => Binding.Whole;

    /// <summary>For one that does not <see cref="Sees"/>.</summary>
    /// <param name="keepsResidue">Leaves a sum that is zero but for rounding as it comes out, to see whether that matters.</param>
    public double At(ParameterSet point, Season season = Season.Lean, Habitat habitat = Habitat.Rich, bool keepsResidue = false) =>
        Evaluate(new Setting(point, season, habitat, keepsResidue)).Value;

    /// <summary>A product without some names and their powers. Null if nothing is left.</summary>
    public virtual Expression? WithoutFactors(Func<string, bool> isDropped) => this;

    public bool Calls(string function) => Parts.Any(part => part is Call call && call.Function == function);

    public bool Reads(Sense sense) => Parts.Any(part => part is Reading reading && reading.Sense == sense);

    /// <summary>With each number, name and reading exchanged.</summary>
    public Expression Replacing(Func<Expression, Expression> replace) =>
        Operands.Count == 0 ? replace(this) : With([.. Operands.Select(operand => operand.Replacing(replace))]);

    public abstract override string ToString();

    protected virtual Expression With(Expression[] others) => this;

    protected virtual Amount Evaluate(Setting setting) => throw new InvalidOperationException($"{this} has a value only on a lattice.");

    protected readonly record struct Setting(ParameterSet Point, Season Season, Habitat Habitat, bool KeepsResidue);

    private string AtLeast(Binding binding) => Binds >= binding ? ToString() : $"({this})";

    /// <param name="value">Not negative. Only a capacity is infinite.</param>
    /// <param name="digits">As they were written, of which there may be more than the value holds.</param>
    public sealed class Number(double value, string? digits = null) : Expression
    {
        public double Value => value;

        public string Digits => digits ?? ToString();

        protected override Amount Evaluate(Setting setting) => Amount.Of(value);

        public override string ToString() => double.IsFinite(value) ? Parameter.FormatNumber(value) : "inf";
    }

    public sealed class Named(string name) : Expression
    {
        public string Name => name;

        public override Expression? WithoutFactors(Func<string, bool> isDropped) => isDropped(name) ? null : this;

        protected override Amount Evaluate(Setting setting) => Amount.Of(setting.Point.Number(name));

        public override string ToString() => name;
    }

    public sealed class Negation(Expression operand) : Expression(operand)
    {
        public Expression Operand => Operands[0];

        protected override Binding Binds => Binding.Sign;

        protected override Expression With(Expression[] others) => new Negation(others[0]);

        protected override Amount Evaluate(Setting setting) => Function.Negate.Apply(Operand.Evaluate(setting), default);

        public override string ToString() => $"-{Operand.AtLeast(Binding.Sign)}";
    }

    /// <param name="sign">One of + - * / ^.</param>
    public sealed class Operation(Expression left, char sign, Expression right) : Expression(left, right)
    {
        public (Expression Left, char Sign, Expression Right) Terms => (Operands[0], sign, Operands[1]);

        public Function Function { get; } = Function.BySign[$"{sign}"];

        public bool IsSum => Binds == Binding.Sum;

        protected override Binding Binds => sign switch
        {
            '+' or '-' => Binding.Sum,
            '*' or '/' => Binding.Product,
            _ => Binding.Power,
        };

        public override Expression? WithoutFactors(Func<string, bool> isDropped) =>
            (sign, Operands[0].WithoutFactors(isDropped), Operands[1].WithoutFactors(isDropped)) switch
            {
                ('*', { } first, { } second) => new Operation(first, sign, second),
                ('*', var first, var second) => first ?? second,
                ('/', var first, _) => new Operation(first ?? new Number(1), sign, Operands[1]),
                ('^', null, Number) => null,
                _ => this,
            };

        protected override Expression With(Expression[] others) => new Operation(others[0], sign, others[1]);

        protected override Amount Evaluate(Setting setting)
        {
            var (a, b) = (Operands[0].Evaluate(setting), Operands[1].Evaluate(setting));
            var result = Function.Apply(a, b);
            return setting.KeepsResidue && IsSum ? result with { Value = sign == '+' ? a.Value + b.Value : a.Value - b.Value } : result;
        }

        public override string ToString() => Binds == Binding.Power
            ? $"{Operands[0].AtLeast(Binding.Whole)}^{Operands[1].AtLeast(Binding.Sign)}"
            : $"{Operands[0].AtLeast(Binds)} {sign} {Operands[1].AtLeast(Binds + 1)}";
    }

    /// <summary>A comparison of two operands, `and` or `or` of them, or `not` of one. It is 1 or 0.</summary>
    public sealed class Test(string sign, params Expression[] operands) : Expression(operands)
    {
        public const string Not = "not";

        public Function Function { get; } = sign == Not ? Function.Not : Function.BySign[sign];

        protected override Binding Binds => sign switch
        {
            "or" => Binding.Or,
            "and" => Binding.And,
            Not => Binding.Not,
            _ => Binding.Comparison,
        };

        protected override Expression With(Expression[] others) => new Test(sign, others);

        protected override Amount Evaluate(Setting setting) => Function.Apply(Operands[0].Evaluate(setting), Operands[^1].Evaluate(setting));

        // Without its parentheses, "not -a" would be a parameter called not, less a.
        public override string ToString() => sign == Not
            ? $"not ({Operands[0]})"
            : $"{Operands[0].AtLeast(Binds == Binding.Comparison ? Binding.Sum : Binds)} {sign} {Operands[1].AtLeast(Binds + 1)}";
    }

    public sealed class Call(string function, IReadOnlyList<Expression> arguments) : Expression(arguments)
    {
        public const string Seasonal = "seasonal", Patchy = "patchy", If = "if", Mean = "mean", Uniform = "uniform", Gaussian = "gaussian";

        /// <summary>Each function, as an example of its use.</summary>
        public static IReadOnlyDictionary<string, string[]> Signatures { get; } = new Dictionary<string, string[]>(
        [
            .. Reactions.Function.OfOne.Keys.Select(name => KeyValuePair.Create(name, new[] { "x" })),
            .. Reactions.Function.OfMany.Keys.Select(name => KeyValuePair.Create(name, new[] { "x", "y" })),
            new(Seasonal, ["lean", "rich"]),
            new(Patchy, ["poor", "rich"]),
            new(If, ["test", "yes", "no"]),
            new(Mean, ["x"]),
            new(Uniform, ["low", "high"]),
            new(Gaussian, ["mean", "width"]),
        ]);

        public string Function => function;

        protected override Expression With(Expression[] others) => new Call(function, others);

        protected override Amount Evaluate(Setting setting)
        {
            return function switch
            {
                Seasonal => Argument(setting.Season == Season.Lean ? 0 : 1),
                Patchy => Argument(setting.Habitat == Habitat.Poor ? 0 : 1),
                If => Reactions.Function.If(Argument(0), Argument(1), Argument(2)),
                _ when Operands.Count == 1 => Reactions.Function.OfOne[function].Apply(Argument(0), default),
                _ => Operands.Select(operand => operand.Evaluate(setting)).Aggregate(Reactions.Function.OfMany[function].Apply),
            };

            Amount Argument(int index) => Operands[index].Evaluate(setting);
        }

        public override string ToString() => $"{function}({string.Join(", ", Operands)})";
    }
}
