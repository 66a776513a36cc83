using Code = System.Linq.Expressions.Expression;

namespace LVCluster.Models.Reactions;

/// <summary>Turns a formula's operations into one method. It calls the very functions that an <see cref="Evaluator"/> would, and so gives the same bits.</summary>
internal static class FormulaCode
{
    /// <returns>A function of the values of all nodes, which gives that of the last operation.</returns>
    public static Func<Amount[], double> Compile(Formulas formulas, int[] operations)
    {
        var values = Code.Parameter(typeof(Amount[]));
        var results = operations.ToDictionary(position => position, _ => Code.Variable(typeof(Amount)));
        var steps = operations.Select(position => Code.Assign(results[position], CallOf(formulas.Nodes[position])));
        var body = Code.Block(results.Values, [.. steps, Code.Property(results[operations[^1]], nameof(Amount.Value))]);
        return Code.Lambda<Func<Amount[], double>>(body, values).Compile();

        Code CallOf(Node node) => node.Function is { Body: var function }
            ? Code.Call(Code.Constant(function.Target), function.Method, ValueOf(node.A), ValueOf(node.B))
            : Code.Call(typeof(Function), nameof(Function.If), null, ValueOf(node.A), ValueOf(node.B), ValueOf(node.C));

        Code ValueOf(int position) => results.TryGetValue(position, out var result) ? result : Code.ArrayIndex(values, Code.Constant(position));
    }
}
