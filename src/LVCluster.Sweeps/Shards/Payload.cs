using System.IO.Hashing;

namespace LVCluster.Sweeps;

/// <summary>Bytes of any length, held in the chunks in which they travel and ended by their checksum.</summary>
internal sealed class Payload(IReadOnlyList<byte[]> chunks)
{
    /// <summary>Small enough for one Akka frame after base64, and for the small-object heap.</summary>
    public const int ChunkBytes = 80_000;

    public IReadOnlyList<byte[]> Chunks { get; } = chunks;

    public long Length { get; } = chunks.Sum(chunk => (long)chunk.Length);

    public bool IsWhole
    {
        get
        {
            using var stream = new ChunkReader(Chunks);
            return ChecksumHolds(stream, Length);
        }
    }

    public static Payload Write(Action<BinaryWriter> write)
    {
        using var stream = new ChunkWriter();
        using var writer = new BinaryWriter(stream);
        write(writer);
        writer.Write(stream.Hash.GetCurrentHashAsUInt64());
        return new Payload(stream.Finish());
    }

    /// <summary>Whether a stream of some length, read from its start, is a whole payload.</summary>
    public static bool ChecksumHolds(Stream stream, long length)
    {
        if (length < sizeof(ulong)) return false;
        var hash = new XxHash3();
        var buffer = new byte[Math.Min(ChunkBytes, length)];
        for (var left = length - sizeof(ulong); left > 0; left -= buffer.Length)
        {
            var piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(piece);
            hash.Append(piece);
        }
        stream.ReadExactly(buffer, 0, sizeof(ulong));
        return BitConverter.ToUInt64(buffer) == hash.GetCurrentHashAsUInt64();
    }

    /// <exception cref="InvalidDataException">The payload is damaged, or <paramref name="read"/> did not read what was written.</exception>
    public T Read<T>(Func<BinaryReader, T> read)
    {
        if (!IsWhole) throw new InvalidDataException("The checksum does not hold.");
        using var reader = new BinaryReader(new ChunkReader(Chunks));
        var value = read(reader);
        return reader.ReadBytes(sizeof(ulong) + 1).Length == sizeof(ulong) ? value : throw new InvalidDataException("The layout is not the one expected.");
    }

    private abstract class ForwardStream : Stream
    {
        public override bool CanRead => this is ChunkReader;

        public override bool CanWrite => this is ChunkWriter;

        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override void Flush()
        {
        }

        public override int Read(byte[] buffer, int offset, int count) => CanRead ? Read(buffer.AsSpan(offset, count)) : throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => Write(CanWrite ? buffer.AsSpan(offset, count) : throw new NotSupportedException());

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }

    private sealed class ChunkWriter : ForwardStream
    {
        private readonly List<byte[]> full = [];
        private byte[] open = new byte[ChunkBytes];
        private int used;

        public XxHash3 Hash { get; } = new();

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            Hash.Append(buffer);
            while (!buffer.IsEmpty)
            {
                if (used == ChunkBytes)
                {
                    full.Add(open);
                    (open, used) = (new byte[ChunkBytes], 0);
                }
                var count = Math.Min(buffer.Length, ChunkBytes - used);
                buffer[..count].CopyTo(open.AsSpan(used));
                used += count;
                buffer = buffer[count..];
            }
        }

        public byte[][] Finish() => [.. full, open[..used]];
    }

    private sealed class ChunkReader(IReadOnlyList<byte[]> chunks) : ForwardStream
    {
        private int chunk, used;

        public override int Read(Span<byte> buffer)
        {
            while (chunk < chunks.Count && used == chunks[chunk].Length) (chunk, used) = (chunk + 1, 0);
            if (chunk == chunks.Count) return 0;
            var count = Math.Min(buffer.Length, chunks[chunk].Length - used);
            chunks[chunk].AsSpan(used, count).CopyTo(buffer);
            used += count;
            return count;
        }
    }
}
