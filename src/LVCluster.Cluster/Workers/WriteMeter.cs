namespace LVCluster.Cluster;

/// <summary>Counts the bytes of checkpoints as they are written, so that a stop can tell a slow disk from one that hangs.</summary>
internal sealed class WriteMeter
{
    private long bytes;

    public long Bytes => Interlocked.Read(ref bytes);

    public Action<Stream> Counting(Action<Stream> write) => target =>
    {
        using var counted = new CountedStream(this, target);
        write(counted);
    };

    private sealed class CountedStream(WriteMeter meter, Stream target) : ForwardStream
    {
        /// <summary>The file's last sync shows no progress, so it is left no more than this to do.</summary>
        private const int MostUnsynced = 32 << 20, Slice = 1 << 20;

        private int unsynced;

        public override bool CanWrite => true;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            for (var start = 0; start < buffer.Length; start += Slice)
            {
                var slice = buffer.Slice(start, Math.Min(Slice, buffer.Length - start));
                target.Write(slice);
                Interlocked.Add(ref meter.bytes, slice.Length);
                if ((unsynced += slice.Length) < MostUnsynced || target is not FileStream file) continue;
                file.Flush();
                // Linux reports a failed write to the first sync alone, and .NET's own would swallow it.
                if (OperatingSystem.IsWindows()) file.Flush(flushToDisk: true);
                else Results.UnixFile.Sync(file.SafeFileHandle, file.Name);
                unsynced = 0;
            }
        }
    }
}
