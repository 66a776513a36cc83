namespace LVCluster.Models;

/// <summary>
/// What kernels need of a vector, so that each is written once and compiled for every width. A lane is a byte, unless a method
/// names another type. A comparison gives all ones in a lane where it holds, and zeros elsewhere.
/// </summary>
internal unsafe interface ILaneVector<T> where T : struct, ILaneVector<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator &(T left, T right);

    static abstract T operator |(T left, T right);

    static abstract T operator ^(T left, T right);

    /// <summary>Shifts each pair of lanes as one 16-bit number.</summary>
    static abstract T operator >>(T pairs, int bits);

    static abstract T Load(byte* source);

    /// <summary>A site may be narrower than the vector, whose other lanes are then zero, and are not stored.</summary>
    static abstract T LoadSite(byte* source);

    static abstract void Store(byte* target, T lanes);

    static abstract T All(byte value);

    static abstract T Repeat<TLane>(TLane value);

    static abstract T Add<TLane>(T left, T right);

    static abstract T Subtract<TLane>(T left, T right);

    static abstract T Equal<TLane>(T left, T right);

    static abstract T Less<TLane>(T left, T right);

    static abstract T MultiplyAddShorts(T left, T right, T offset);

    /// <summary>
    /// Compares two vectors of signed 16-bit numbers with a row of <see cref="LaneRows"/>. A lane's byte is negative
    /// where its number is less than the row's, and zero where they are equal.
    /// </summary>
    static abstract T Compare(T first, T second, byte* row);

    /// <summary>The same, with one number for all lanes.</summary>
    static abstract T Compare(T first, T second, short limit);

    /// <summary>The same, with each lane's number in two bytes.</summary>
    static abstract T Compare(T first, T second, T low, T high);

    /// <summary>The same, with a row that is in two vectors.</summary>
    static abstract T CompareShorts(T first, T second, T firstLimits, T secondLimits);

    /// <summary>The lanes as the 16-bit numbers of a row's first vector.</summary>
    static abstract T WidenFirst(T lanes);

    /// <summary>And of its second.</summary>
    static abstract T WidenSecond(T lanes);

    /// <summary>The reverse of the two. A number that no signed byte holds gives the nearest that one does.</summary>
    static abstract T Narrow(T first, T second);

    /// <summary>The difference, or zero if that is negative.</summary>
    static abstract T Excess(T left, T right);

    static abstract T Unless(T condition, T lanes);

    static abstract T Min(T left, T right);

    static abstract T IfNegative(T condition, T then, T otherwise);

    static abstract T IfZero(T condition, T then, T otherwise);

    static abstract T AddIfNegative(T condition, T lanes, T amount);

    /// <summary>A bit for each lane.</summary>
    static abstract ulong NegativeLanes(T lanes);

    /// <inheritdoc cref="NegativeLanes"/>
    static abstract ulong ZeroLanes(T lanes);

    /// <summary>In a table of 16 bytes, for indices below 16.</summary>
    static abstract T LookUp(byte* table, T indices);

    /// <summary>A table of 16 bytes, to keep in a register.</summary>
    static abstract T Table(byte* table);

    /// <summary>The same, in a <see cref="Table"/>.</summary>
    static abstract T LookUp(T table, T indices);

    /// <summary>The same, in a constant table whose least significant byte comes first.</summary>
    static abstract T LookUp(ulong low, ulong high, T indices);

    /// <summary>In a table that is padded to 128 bytes, for indices below its length.</summary>
    static abstract T LookUp(byte* table, int length, T indices);

    /// <summary>In a table of 64 bytes, for indices below 64.</summary>
    static abstract T LookUpIn64(byte* table, T indices);
}
