using System.Numerics;

namespace LVCluster.Models;

/// <summary>The linear map (x, y) → (A x + B y, C x + D y): a Jacobian, or what one cycle does to a small displacement.</summary>
internal readonly record struct PlaneMap(double A, double B, double C, double D)
{
    public double Trace => A + D;

    public double Determinant => A * D - B * C;

    /// <summary>The eigenvalue of the larger modulus; of a complex pair, the one above the real axis.</summary>
    public Complex LargestEigenvalue
    {
        get
        {
            double middle = Trace / 2, discriminant = (A - D) * (A - D) / 4 + B * C;
            return discriminant < 0 ? new(middle, Math.Sqrt(-discriminant)) : new(middle + Math.CopySign(Math.Sqrt(discriminant), middle), 0);
        }
    }

    /// <summary>The modulus of <see cref="LargestEigenvalue"/>.</summary>
    public double SpectralRadius
    {
        get
        {
            var largest = LargestEigenvalue;
            return Math.Sqrt(largest.Real * largest.Real + largest.Imaginary * largest.Imaginary);
        }
    }

    public static PlaneMap operator *(PlaneMap second, PlaneMap first) => new(
        second.A * first.A + second.B * first.C, second.A * first.B + second.B * first.D,
        second.C * first.A + second.D * first.C, second.C * first.B + second.D * first.D);

    public static PlaneMap Read(ReadOnlySpan<double> cells) => new(cells[0], cells[1], cells[2], cells[3]);

    public void Write(Span<double> cells) => (cells[0], cells[1], cells[2], cells[3]) = (A, B, C, D);
}
