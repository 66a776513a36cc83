using LVCluster.Models;
using LVCluster.Models.Reactions;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Settings, shards and outcomes as bytes, for the wire and for checkpoints. Parameters go by name, so later ones can be added.</summary>
internal static class ShardCodec
{
    /// <summary>Follows the names of the parameters, none of which can have it.</summary>
    private const string ErrandName = ".errand";

    /// <summary>For a worker: the model's files, and then the settings.</summary>
    public static byte[] Encode(RunSettings settings) => Encode(writer =>
    {
        WriteList(writer, [.. (settings.Model as IWrittenModel)?.Written.Files ?? []], file =>
        {
            writer.Write(file.Path);
            writer.Write(file.Bytes.Length);
            writer.Write(file.Bytes);
        });
        writer.Write(WithoutFiles(settings));
    });

    /// <summary>The model's definition has a hash of each.</summary>
    public static byte[] WithoutFiles(RunSettings settings) => Encode(writer =>
    {
        WriteModel(writer, settings.Model);
        writer.Write(settings.Seed);
        writer.Write(settings.Discard);
        writer.Write((byte)settings.Noise);
        WriteList(writer, settings.Recordings, request =>
        {
            writer.Write(request.Recording.Name);
            WriteList(writer, [.. request.Recording.Options.Where(option => request.Options.Number(option) != option.Default)], option =>
            {
                writer.Write(option.Name);
                writer.Write(request.Options.Number(option));
            });
            WriteList(writer, request.At, writer.Write7BitEncodedInt);
        });
    });

    /// <summary>The settings as a worker needs them: whether a recording is averaged is the head's affair.</summary>
    public static RunSettings DecodeSettings(byte[] bytes, ModelCatalog models)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var model = ReadModel(reader, models, ReadList(reader, () => new ModelFile(reader.ReadString(), reader.ReadBytes(reader.ReadInt32()))));
        return new RunSettings(model)
        {
            Seed = reader.ReadInt64(),
            Discard = reader.ReadInt32(),
            Noise = (Noise)reader.ReadByte(),
            Recordings = ReadList(reader, () =>
            {
                var name = reader.ReadString();
                var request = new RecordingRequest(model.Recordings.Append(TrendRecording.Instance).Single(recording => recording.Name == name));
                var options = ReadList(reader, () => (Name: reader.ReadString(), Value: reader.ReadDouble()));
                return request with
                {
                    Options = options.Aggregate(request.Options, (set, option) => set.With(option.Name, option.Value)),
                    At = ReadList(reader, reader.Read7BitEncodedInt),
                };
            }),
        };
    }

    public static byte[] Encode(Shard shard) => Encode(writer => WriteShard(writer, shard));

    public static Shard DecodeShard(byte[] bytes, RunSettings settings)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return ReadShard(reader, settings);
    }

    public static void WriteShard(BinaryWriter writer, Shard shard)
    {
        var hasErrands = shard.Batches.Any(batch => batch.Points[0].Errand is not null);
        WriteList<string>(writer, [.. shard.Settings.Model.Coordinates.Select(parameter => parameter.Name), .. hasErrands ? [ErrandName] : Array.Empty<string>()], writer.Write);
        WriteList(writer, shard.Batches, batch =>
        {
            writer.Write7BitEncodedInt(batch.FirstReplica);
            writer.Write7BitEncodedInt(batch.Replicas);
            WriteList(writer, batch.Points, point =>
            {
                foreach (var value in point.Values) writer.Write(value);
                if (hasErrands) writer.Write(point.Errand?.Code ?? 0);
            });
        });
    }

    public static Shard ReadShard(BinaryReader reader, RunSettings settings)
    {
        var defaults = settings.Model.DefaultPoint;
        var names = ReadList(reader, reader.ReadString);
        var (hasErrands, slots) = (names.Remove(ErrandName), names.ConvertAll(defaults.IndexOf));
        return new Shard(settings, ReadList(reader, () =>
        {
            var (first, replicas) = (reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
            return Batch.Of(settings, ReadList(reader, () =>
            {
                var values = defaults.Values.ToArray();
                foreach (var slot in slots) values[slot] = reader.ReadDouble();
                return new ParameterSet(defaults.Declared, values).WithErrand(hasErrands ? Errand.FromCode(reader.ReadInt32()) : null);
            }), first, replicas);
        }));
    }

    public static void WriteOutcomes(BinaryWriter writer, IReadOnlyList<RunOutcome> outcomes) => WriteList(writer, outcomes, outcome =>
    {
        writer.Write(outcome.Result is not null);
        if (outcome.Result is null) writer.Write(outcome.Error!);
        else WriteList<double[]>(writer, [outcome.Result.Summary, .. outcome.Result.Recordings], cells =>
        {
            writer.Write7BitEncodedInt(cells.Length);
            StateArchive.Saving(writer.BaseStream).Values(cells.AsSpan());
        });
    });

    public static List<RunOutcome> ReadOutcomes(BinaryReader reader) => ReadList(reader, () =>
    {
        if (!reader.ReadBoolean()) return new RunOutcome(null, reader.ReadString());
        var tables = ReadList(reader, () =>
        {
            var cells = new double[reader.Read7BitEncodedInt()];
            StateArchive.Restoring(reader.BaseStream).Values(cells.AsSpan());
            return cells;
        });
        return new RunOutcome(new RunResult(tables[0], [.. tables.Skip(1)]));
    });

    /// <summary>A model that is written as reactions goes whole, after an empty name.</summary>
    private static void WriteModel(BinaryWriter writer, Model model)
    {
        var (name, version, definition) = model.Identity;
        writer.Write(definition.Length == 0 ? name : "");
        writer.Write(version);
        if (definition.Length == 0) return;
        writer.Write(name);
        writer.Write(definition);
        writer.Write(model.IsDeterministic);
    }

    private static Model ReadModel(BinaryReader reader, ModelCatalog models, List<ModelFile> files)
    {
        var (name, version) = (reader.ReadString(), reader.ReadInt32());
        var model = name.Length > 0
            ? models.Find(name)
            : ModelBlockReader.Restore(new ModelIdentity(reader.ReadString(), version, reader.ReadString()), isDeterministic: reader.ReadBoolean(), files);
        return model?.EngineVersion == version ? model : throw new InvalidDataException("The sweep needs another model or engine version.");
    }

    private static byte[] Encode(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items) write(item);
    }

    private static List<T> ReadList<T>(BinaryReader reader, Func<T> read)
    {
        var items = new List<T>();
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--) items.Add(read());
        return items;
    }
}
