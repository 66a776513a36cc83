using System.Buffers.Binary;
using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace LVCluster.Sweeps;

/// <summary>
/// A hash of what a plug-in's model computes: its defaults and settings, and the instructions of every type of the user's that it can
/// reach. Comments, the time and place of a build, and the rest of the user's program do not change it.
/// </summary>
internal sealed class ModelCode
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly ConditionalWeakTable<Model, string> Known = [];

    private static readonly Dictionary<short, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(instruction => instruction.Value);

    /// <summary>No run depends on these.</summary>
    private static readonly string[] Idle = [$"get_{nameof(Model.Summary)}", nameof(Model.Estimate), nameof(Model.Check)];

    private readonly HashSet<Type> reached = [];
    private readonly Queue<Type> unread = [];
    private ulong hash;

    /// <summary>Null for a built-in model, whose engine version can be relied on.</summary>
    public static string? HashOf(Model model) => IsUsers(model.GetType()) ? Known.GetValue(model, unknown => new ModelCode().Read(unknown)) : null;

    /// <summary>Neither ours nor the runtime's.</summary>
    private static bool IsUsers(Type type) =>
        type.Assembly != typeof(Model).Assembly && type.Assembly.GetCustomAttribute<AssemblyCompanyAttribute>()?.Company != "Microsoft Corporation";

    private string Read(Model model)
    {
        foreach (var parameter in model.Parameters) Add($"{parameter.Name}={parameter.Format(parameter.Default)}");
        for (var type = model.GetType(); IsUsers(type); type = type.BaseType!)
        {
            var settings = type.GetFields(Declared).Where(field => !field.IsStatic && (field.IsInitOnly || field.IsDefined(typeof(CompilerGeneratedAttribute))));
            foreach (var value in settings.Select(field => field.GetValue(model)).OfType<IConvertible>()) Add(value.ToString(CultureInfo.InvariantCulture));
        }

        Reach(model.GetType());
        while (unread.TryDequeue(out var type))
        {
            Reach(type.BaseType);
            var methods = type.GetMethods(Declared).Where(method => !(type.IsAssignableTo(typeof(Model)) && Idle.Contains(method.Name)));
            foreach (var method in methods.Concat<MethodBase>(type.GetConstructors(Declared)).OrderBy(method => method.ToString(), StringComparer.Ordinal)) Read(method);
        }
        return $"{hash:x16}";
    }

    private void Read(MethodBase method)
    {
        Add(method.Name);
        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at < code.Length;)
        {
            var instruction = Instructions[code[at] == 0xFE ? BinaryPrimitives.ReadInt16BigEndian(code.AsSpan(at)) : code[at]];
            at += instruction.Size;
            var operand = code.AsSpan(at, instruction.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            });
            at += operand.Length;
            Add(instruction.Name + instruction.OperandType switch
            {
                OperandType.InlineString => method.Module.ResolveString(BitConverter.ToInt32(operand)),
                OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok => Follow(method, BitConverter.ToInt32(operand)),
                _ => Convert.ToHexString(operand),
            });
        }
    }

    /// <returns>The member's name, since a token's number shifts with any other code.</returns>
    private string Follow(MethodBase from, int token)
    {
        var member = from.Module.ResolveMember(token, from.DeclaringType!.GetGenericArguments(), from.IsGenericMethod ? from.GetGenericArguments() : null)!;
        Reach(member as Type ?? member.DeclaringType);
        foreach (var argument in member is MethodInfo method ? method.GetGenericArguments() : []) Reach(argument);
        return $"{member.DeclaringType} {member}";
    }

    private void Reach(Type? type)
    {
        if (type is null or { IsGenericParameter: true }) return;
        foreach (var argument in type.GenericTypeArguments) Reach(argument);
        if (type.HasElementType) Reach(type.GetElementType());
        else if (type.IsConstructedGenericType) Reach(type.GetGenericTypeDefinition());
        // The compiler names the fields of this class after the bytes of the arrays that they hold.
        else if (IsUsers(type) && type.Name != "<PrivateImplementationDetails>" && reached.Add(type)) unread.Enqueue(type);
    }

    private void Add(string text) => hash = StableHash.Combine(hash, StableHash.Of(text));
}
