using System.Collections.Concurrent;
using PuppeteerSharp;

namespace LVCluster.Analysis.Tests;

/// <summary>A page in headless Chromium, with everything that it logs or asks for.</summary>
internal sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome", "chrome.exe"];

    private IBrowser browser;

    public IPage Page { get; private set; }

    /// <summary>Console messages, errors, dialogs, and requests for anything but the page itself.</summary>
    public ConcurrentQueue<string> Complaints { get; } = new();

    /// <summary>Skips the test if there is no Chromium on PATH, or fails it where the variable CI is set.</summary>
    public static async Task<Chromium> Open(string file, int width = 1280)
    {
        var directories = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        var path = directories.SelectMany(directory => Names.Select(name => Path.Combine(directory, name))).FirstOrDefault(File.Exists);
        var isOptional = Environment.GetEnvironmentVariable("CI") is null;
        Skip.If(path is null && isOptional, "Chromium is not on PATH, so the report is not tested in a browser.");
        Assert.True(path is not null, "CI is set, but Chromium is not on PATH.");

        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var options = new LaunchOptions
        {
            ExecutablePath = path,
            Args = ["--disable-gpu", "--disable-quic", "--disable-component-update", .. sandbox],
            Timeout = 120_000,
            DefaultViewport = new() { Width = width, Height = 1000 },
        };
        var chromium = new Chromium { browser = await Puppeteer.LaunchAsync(options) };
        try
        {
            await chromium.Load(new Uri(file).AbsoluteUri);
            return chromium;
        }
        catch
        {
            await chromium.DisposeAsync();
            throw;
        }
    }

    public Task Settle() => Until("document.body.dataset.state === 'ready'");

    public async Task Until(string condition)
    {
        try
        {
            await Page.WaitForExpressionAsync(condition, new WaitForFunctionOptions { Timeout = 120_000 });
        }
        catch (WaitTaskTimeoutException)
        {
            Assert.Fail($"Never true: {condition}. {string.Join('\n', Complaints)}");
        }
    }

    public Task<T> Read<T>(string expression) => Page.EvaluateExpressionAsync<T>(expression);

    public Task<string> Text(string selector) => Read<string>($"document.querySelector('{selector}').textContent");

    public async Task Choose(string name, string option)
    {
        await Page.SelectAsync($"select[name='{name}']", option);
        await Settle();
    }

    /// <summary>Moves the mouse over a place on the map, given as shares of its width and height from the lower left.</summary>
    public async Task Hover(double across, double up)
    {
        var box = await (await Page.QuerySelectorAsync("#map .nsewdrag")).BoundingBoxAsync();
        await Page.Mouse.MoveAsync(box.X + box.Width * (decimal)across, box.Y + box.Height * (decimal)(1 - up));
        await Until("!document.getElementById('tip').hidden");
    }

    public async Task Click()
    {
        await Page.EvaluateExpressionAsync("document.body.dataset.state = 'clicked'");
        await Page.Mouse.DownAsync();
        await Page.Mouse.UpAsync();
        await Settle();
    }

    public ValueTask DisposeAsync() => browser.DisposeAsync();

    private async Task Load(string address)
    {
        Page = await browser.NewPageAsync();
        Page.Console += (_, logged) => Complaints.Enqueue($"console: {logged.Message.Text}");
        Page.PageError += (_, error) => Complaints.Enqueue($"error: {error.Message}");
        Page.Dialog += (_, opened) => Complaints.Enqueue($"dialog: {opened.Dialog.Message}");
        Page.Request += (_, asked) =>
        {
            var url = asked.Request.Url;
            if (url != address && !url.StartsWith("data:", StringComparison.Ordinal)) Complaints.Enqueue($"request: {url}");
        };
        await Page.GoToAsync(address, timeout: 120_000);
        await Settle();
    }
}
