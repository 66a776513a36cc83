using System.Globalization;

namespace LVCluster.Sweeps.Tests.Files;

/// <summary>A sweep is drawn first and then typed by random habits, so what was meant is known.</summary>
public class TypistTests
{
    private const int Seeds = 500;

    [Fact]
    public void A_file_is_read_as_it_was_meant_or_refused_at_a_line()
    {
        var refused = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var typist = new Typist(new Random(seed));
            Setting[] top = [typist.Whole("steps"), typist.Seed()], parameters = [typist.Whole("period"), typist.Real("lambda")];
            var meant = Advice.Read($"model = seasonal, {Setting.Join(top)}, parameters {{ {Setting.Join(parameters)} }}").Meaning();
            refused += IsRefused(meant, typist.File(top, parameters)) ? 1 : 0;
        }
        Assert.InRange(refused, Seeds / 4, Seeds - Seeds / 10);
    }

    [Fact]
    public void The_same_holds_for_set()
    {
        var refused = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var typist = new Typist(new Random(seed));
            var (key, typed, meant) = (seed % 3) switch { 0 => typist.Whole("steps"), 1 => typist.Seed(), _ => typist.Real("parameters.mu") };
            refused += IsRefused(Advice.Read("model = seasonal", $"{key}={meant}").Meaning(), "model = seasonal", $"{key}={typed}") ? 1 : 0;
        }
        Assert.InRange(refused, Seeds / 10, Seeds / 2);
    }

    private static bool IsRefused(string meant, string typed, params string[] options)
    {
        try
        {
            Assert.True(meant == Advice.Read(typed, options).Meaning(), $"{typed}\n{string.Concat(options)}");
            return false;
        }
        catch (BadInputException refusal)
        {
            Assert.Matches(@"^(sweep\.conf:\d+|--set .*): .*(Write|Leave out) ", refusal.Message);
            return true;
        }
    }

    private sealed record Setting(string Key, string Typed, string Meant)
    {
        public static string Join(Setting[] settings) => string.Join(", ", settings.Select(setting => $"{setting.Key} = {setting.Meant}"));
    }

    private sealed class Typist(Random random)
    {
        public Setting Seed()
        {
            var (seed, divisor) = (random.Next(1, 500), random.Next(2, 9));
            return new("seed", Pick($"{seed * divisor}//{divisor}", $"{seed * divisor} / {divisor}", $"{seed}", $"{seed}L"), $"{seed}");
        }

        public Setting Whole(string key)
        {
            var (first, step, count) = (random.Next(2, 40) * Pick(500, 1000), random.Next(1, 5) * Pick(500, 1000), random.Next(1, 4));
            var separator = Pick("", "", ",", ".", " ", "_", "\u202F");
            string Write(decimal number) => number.ToString("N0", CultureInfo.InvariantCulture).Replace(",", separator);
            var last = first + step * (count - 1);
            return count > 1 && random.Next(4) == 0
                ? Range(key, first, step, count, $"range({first}, {last + 1}, {step})",
                    $"{{ from = {Write(first)}, to = {Write(last)}, step = {Write(step)} }}")
                : List(key, first, step, count, Write);
        }

        public Setting Real(string key)
        {
            var (first, step, count) = (random.Next(2, 300) / 1000m, random.Next(1, 20) / 100m, random.Next(1, 5));
            var write = Pick<Func<decimal, string>>(
                number => $"{number}", number => $"{number}".Replace('.', ','), number => $"{number}d0", number => $"{number * 1000:0}e−3",
                number => $"{number * 1000:0}/1000", number => $"{number * 100:0.#}%", number => $"{number * 1000:0}*10^-3");
            var last = first + step * (count - 1);
            return count > 1 && random.Next(3) == 0
                ? Range(key, first, step, count, $"np.arange({first}, {last + step}, {step})",
                    step < last ? $"{first}:{last}:{step}" : null)
                : List(key, first, step, count, write);
        }

        public string File(Setting[] top, Setting[] parameters)
        {
            string Lines(Setting[] settings, string format) =>
                string.Concat(settings.Select(setting => string.Format(CultureInfo.InvariantCulture, format, setting.Key, setting.Typed) + "\n"));
            return Pick(
                $"model = seasonal\n{Lines(top, "{0} = {1}")}parameters {{\n{Lines(parameters, "  {0} = {1} # note")}}}",
                $"model = 'seasonal'\n{Lines(top, "{0} = {1}")}parameters = {{\n{Lines(parameters, "    '{0}': {1},")}}}",
                $"model = 'seasonal';\n{Lines(top, "{0} = {1}; % note")}{Lines(parameters, "parameters.{0} = {1};")}",
                $"model <- \"seasonal\"\n{Lines(top, "{0} <- {1}")}{Lines(parameters, "parameters${0} <- {1}")}",
                $"&run model = 'seasonal'\n{Lines(top, " {0} = {1},")}/\n&parameters\n{Lines(parameters, " {0} = {1} ! note")}/",
                $"model: seasonal\nparameters:\n{Lines(parameters, "  {0}: {1}")}{Lines(top, "{0}: {1}")}",
                $"model = “seasonal”\n{Lines(top, "{0} = {1}")}[parameters]\n{Lines(parameters, "{0}={1}")}");
        }

        private Setting Range(string key, decimal first, decimal step, int count, params string[] others)
        {
            var last = first + step * (count - 1);
            string[] forms =
                [$"{first}:{step}:{last}", $"seq({first}, {last}, by={step})", $"linspace({first},{last},{count})", .. others.OfType<string>()];
            return new(key, Pick(forms), $"{{ from = {first}, to = {last}, step = {step} }}");
        }

        private Setting List(string key, decimal first, decimal step, int count, Func<decimal, string> write)
        {
            var values = Enumerable.Range(0, count).Select(index => first + index * step).ToList();
            var (opening, between, closing) = count == 1
                ? ("", "", "")
                : Pick(("[", ", ", "]"), ("", ", ", ""), ("(", ", ", ")"), ("c(", ", ", ")"),
                    ("{", ", ", "}"), ("[", "; ", "]"), ("(/ ", ", ", " /)"));
            return new(key, opening + string.Join(between, values.Select(write)) + closing, $"[{string.Join(", ", values)}]");
        }

        private T Pick<T>(params T[] options) => options[random.Next(options.Length)];
    }
}
