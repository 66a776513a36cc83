using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace LVCluster.Analysis;

/// <summary>What the report's scripts draw, as JSON. The encoder escapes markup, so no text can end the element that holds it.</summary>
internal static class PageData
{
    private const int MostInFullPrecision = 64;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new Packed<double>(), new Packed<float>(), new Packed<int>() },
    };

    public static void Write(Stream stream, MapFigures maps, Gallery gallery)
    {
        var map = gallery.Map;
        var layers = map.Layers.Where(layer => layer == maps.Main || layer.Values.Any(float.IsFinite)).ToList();
        JsonSerializer.Serialize(stream, new
        {
            Axes = map.Axes.Select(axis => new { axis.Axis.Name, axis.Scale, axis.Labels, axis.Places, axis.Edges }),
            Layers = layers.Select(layer =>
            {
                var hasErrors = layer.High.Where((high, cell) => high > layer.Low[cell]).Any();
                var quantity = layer.Quantity;
                return new
                {
                    quantity.Name,
                    quantity.Title,
                    quantity.Species,
                    IsFraction = quantity.Kind == QuantityKind.Fraction,
                    Categories = maps.CategoriesOf(quantity),
                    layer.Values,
                    Low = hasErrors ? layer.Low : null,
                    High = hasErrors ? layer.High : null,
                    layer.Range,
                    Mixed = Enumerable.Range(0, map.CellCount).Where(layer.IsMixed).ToArray(),
                    Curve = map.Axes is [var x] && map.Sweep.Threshold is { Tolerance: not null }
                        ? Trace.WithErrors("", Mark.LineAndDots, Palette.Kind(1), map.Curve(layer, x, [.. map.MiddleLine], x.Places))
                        : null,
                };
            }),
            HasMap = map.Axes.Count > 0 && !ScatterFigures.ReplaceCurves(map),
            Main = layers.IndexOf(maps.Main),
            map.Stored,
            map.Planned,
            map.Fading,
            Cells.MixedName,
            Unfinished = map.Axes.Count == 1 ? CurveFigures.Unfinished(map, 0, 1) : null,
            map.Sweep.Model.Species,
            Boundaries = Enumerable.Range(0, map.Axes.Count == 0 ? 0 : map.Slices).Until(gallery.Folder.Stop).Select(maps.Boundaries.Of),
            gallery.Featured,
            gallery.Details,
        }, Options);
    }

    /// <summary>An array as {"f32": base64} or its like: quicker both ways than decimals, and it can hold NaN.</summary>
    private sealed class Packed<T> : JsonConverter<T[]> where T : struct
    {
        public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Only the page reads these.");

        public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            if (value is double[] { Length: > MostInFullPrecision } many)
            {
                var rounded = Array.ConvertAll(many, number => (float)number);
                writer.WriteBase64String("f32", MemoryMarshal.AsBytes(rounded.AsSpan()));
            }
            else
            {
                var kind = value switch { int[] => "i32", float[] => "f32", _ => "f64" };
                writer.WriteBase64String(kind, MemoryMarshal.AsBytes(value.AsSpan()));
            }
            writer.WriteEndObject();
        }
    }
}
