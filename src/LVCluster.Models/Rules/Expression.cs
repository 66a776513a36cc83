namespace LVCluster.Models.Reactions;

/// <summary>Arithmetic on numbers and parameters. Its text has no needless parentheses, and reads back as the same tree.</summary>
internal abstract class Expression
{
    protected enum Binding { Sum, Product, Sign, Power, Whole }

    /// <summary>It and everything within it.</summary>
    public IEnumerable<Expression> Parts => Operands.SelectMany(operand => operand.Parts).Prepend(this);

    public IEnumerable<string> Names => Parts.OfType<Named>().Select(named => named.Name).Distinct();

    protected virtual IEnumerable<Expression> Operands => [];
    protected virtual Binding Binds => Binding.Whole;

    /// <param name="keepsResidue">Leaves a sum that is zero but for rounding as it comes out, to see whether that matters.</param>
    public double At(ParameterSet point, Season season = Season.Lean, Habitat habitat = Habitat.Rich, bool keepsResidue = false) =>
        Evaluate(new Setting(point, season, habitat, keepsResidue)).Value;

    /// <summary>A product without some names and their powers. Null if nothing is left.</summary>
    public virtual Expression? WithoutFactors(Func<string, bool> isDropped) => this;

    public bool Calls(string function) => Parts.Any(part => part is Call call && call.Function == function);

    public abstract override string ToString();

    protected abstract Amount Evaluate(Setting setting);

    protected readonly record struct Setting(ParameterSet Point, Season Season, Habitat Habitat, bool KeepsResidue);

    /// <param name="Scale">The size of the numbers that it came from, to which its rounding error is proportional.</param>
    protected readonly record struct Amount(double Value, double Scale)
    {
        public static Amount Of(double value) => new(value, Math.Abs(value));
    }

    private string AtLeast(Binding binding) => Binds >= binding ? ToString() : $"({this})";

    /// <param name="value">Finite and not negative.</param>
    /// <param name="digits">As they were written, of which there may be more than the value holds.</param>
    public sealed class Number(double value, string? digits = null) : Expression
    {
        public double Value => value;

        public string Digits => digits ?? ToString();

        protected override Amount Evaluate(Setting setting) => Amount.Of(value);

        public override string ToString() => Parameter.FormatNumber(value);
    }

    public sealed class Named(string name) : Expression
    {
        public string Name => name;

        public override Expression? WithoutFactors(Func<string, bool> isDropped) => isDropped(name) ? null : this;

        protected override Amount Evaluate(Setting setting) => Amount.Of(setting.Point.Number(name));

        public override string ToString() => name;
    }

    public sealed class Negation(Expression operand) : Expression
    {
        public Expression Operand => operand;

        protected override IEnumerable<Expression> Operands => [operand];
        protected override Binding Binds => Binding.Sign;

        protected override Amount Evaluate(Setting setting)
        {
            var (value, scale) = operand.Evaluate(setting);
            return new(-value, scale);
        }

        public override string ToString() => $"-{operand.AtLeast(Binding.Sign)}";
    }

    /// <param name="sign">One of + - * / ^.</param>
    public sealed class Operation(Expression left, char sign, Expression right) : Expression
    {
        private const int LargestExactPower = 1024;

        /// <summary>A sum below this share of its terms is zero. The values of a range are rounded to 15 digits.</summary>
        private const double Rounding = 4e-15;

        public (Expression Left, char Sign, Expression Right) Terms => (left, sign, right);

        public bool IsSum => Binds == Binding.Sum;

        protected override IEnumerable<Expression> Operands => [left, right];

        protected override Binding Binds => sign switch
        {
            '+' or '-' => Binding.Sum,
            '*' or '/' => Binding.Product,
            _ => Binding.Power,
        };

        public override Expression? WithoutFactors(Func<string, bool> isDropped) => (sign, left.WithoutFactors(isDropped), right.WithoutFactors(isDropped)) switch
        {
            ('*', { } first, { } second) => new Operation(first, sign, second),
            ('*', var first, var second) => first ?? second,
            ('/', var first, _) => new Operation(first ?? new Number(1), sign, right),
            ('^', null, Number) => null,
            _ => this,
        };

        protected override Amount Evaluate(Setting setting)
        {
            var ((a, scaleOfA), (b, scaleOfB)) = (left.Evaluate(setting), right.Evaluate(setting));
            return sign switch
            {
                '+' => Sum(a + b),
                '-' => Sum(a - b),
                '*' => new(a * b, Math.Max(scaleOfA * Math.Abs(b), scaleOfB * Math.Abs(a))),
                '/' => new(a / b, Math.Max(scaleOfA, scaleOfB * Math.Abs(a / b)) / Math.Abs(b)),
                _ => Amount.Of(Power(a, b)),
            };

            Amount Sum(double sum)
            {
                var scale = Math.Max(scaleOfA, scaleOfB);
                return new(!setting.KeepsResidue && double.IsFinite(scale) && Math.Abs(sum) <= Rounding * scale ? 0 : sum, scale);
            }
        }

        public override string ToString() => Binds == Binding.Power
            ? $"{left.AtLeast(Binding.Whole)}^{right.AtLeast(Binding.Sign)}"
            : $"{left.AtLeast(Binds)} {sign} {right.AtLeast(Binds + 1)}";

        /// <summary>Unlike <see cref="Math.Pow"/>, the same on every machine.</summary>
        private static double Power(double root, double exponent)
        {
            if (!double.IsInteger(exponent) || Math.Abs(exponent) > LargestExactPower) return PortableMath.Exp(exponent * PortableMath.Log(root));
            double product = 1;
            for (var bits = (int)Math.Abs(exponent); bits > 0; bits >>= 1, root *= root)
                if (bits % 2 == 1) product *= root;
            return exponent < 0 ? 1 / product : product;
        }
    }

    public sealed class Call(string function, IReadOnlyList<Expression> arguments) : Expression
    {
        public const string Seasonal = "seasonal", Patchy = "patchy";

        /// <summary>Each function, as an example of its use.</summary>
        public static IReadOnlyDictionary<string, string[]> Signatures { get; } = new Dictionary<string, string[]>
        {
            ["sqrt"] = ["x"],
            ["exp"] = ["x"],
            ["log"] = ["x"],
            ["min"] = ["x", "y"],
            ["max"] = ["x", "y"],
            [Seasonal] = ["lean", "rich"],
            [Patchy] = ["poor", "rich"],
        };

        public string Function => function;

        protected override IEnumerable<Expression> Operands => arguments;

        protected override Amount Evaluate(Setting setting)
        {
            return function switch
            {
                Seasonal => Argument(setting.Season == Season.Lean ? 0 : 1),
                Patchy => Argument(setting.Habitat == Habitat.Poor ? 0 : 1),
                "sqrt" => Amount.Of(Math.Sqrt(Argument(0).Value)),
                "exp" => Amount.Of(PortableMath.Exp(Argument(0).Value)),
                "log" => Amount.Of(PortableMath.Log(Argument(0).Value)),
                _ => Amount.Of(arguments.Select(argument => argument.Evaluate(setting).Value).Aggregate(function == "min" ? Math.Min : Math.Max)),
            };

            Amount Argument(int index) => arguments[index].Evaluate(setting);
        }

        public override string ToString() => $"{function}({string.Join(", ", arguments)})";
    }
}
