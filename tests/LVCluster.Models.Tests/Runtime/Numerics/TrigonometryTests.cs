namespace LVCluster.Models.Tests;

public class TrigonometryTests
{
    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(1e10)]
    public void Functions_agree_with_the_platforms_to_rounding(double scale)
    {
        var random = new Random(1);
        for (var sample = 0; sample < 5000; sample++)
        {
            var x = scale * (2 * random.NextDouble() - 1);
            var tolerance = 5e-16 * Math.Min(1, scale);
            Assert.Equal(Math.Sin(x), Trigonometry.Sin(x), tolerance);
            Assert.Equal(Math.Cos(x), Trigonometry.Cos(x), 5e-16);
            Assert.Equal(Math.Tanh(x), Trigonometry.Tanh(x), tolerance);
        }
    }
}
