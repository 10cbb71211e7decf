using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Qdf.Chemistry.Tests.Datasets;

/// <summary>
/// Serves files on loopback. The first segment of a path says how to misbehave: /403/name, /stall/name, ...
/// </summary>
internal sealed class LoopbackHost : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stopping = new();
    private readonly IReadOnlyDictionary<string, byte[]> _files;

    public LoopbackHost(IReadOnlyDictionary<string, byte[]> files)
    {
        _files = files;
        _listener.Start();
        _ = Task.Run(AcceptAll);
    }

    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>Runs when a request has arrived, before it is answered.</summary>
    public Action? OnRequest { get; set; }

    public string Mirrors(params string[] behaviours) =>
        string.Join(' ', behaviours.Select(behaviour => $"http://{_listener.LocalEndpoint}/{behaviour}"));

    public void Dispose()
    {
        _stopping.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAll()
    {
        while (true)
        {
            _ = Answer(await _listener.AcceptTcpClientAsync(_stopping.Token));
        }
    }

    private async Task Answer(TcpClient client)
    {
        using var connection = client;
        using var reader = new StreamReader(client.GetStream());
        string path = (await reader.ReadLineAsync())!.Split(' ')[1];
        while (await reader.ReadLineAsync() is { Length: > 0 }) { }

        Requests.Enqueue(path);
        OnRequest?.Invoke();
        var (behaviour, name) = (path.Split('/')[1], path.Split('/')[2]);
        byte[] file = _files[name];
        string whole = $"200 OK\r\nContent-Length: {file.Length}";
        (string? Head, byte[] Body) answer = behaviour switch
        {
            "redirect" => ($"302 Found\r\nLocation: /good/{name}", []),
            "loop" => ($"302 Found\r\nLocation: {path}", []),
            "403" => ("403 Forbidden", "No."u8.ToArray()),
            "202" => ("202 Accepted\r\nContent-Length: 0", []),
            "silent" => (null, []),
            "stall" or "cut" => (whole, file[..10]),
            "flaky" when Requests.Count(request => request == path) == 1 => (whole, file[..10]),
            "short" => ("200 OK", file[..10]),
            "long" => ("200 OK", [.. file, 0]),
            "altered" => (whole, [.. file[..^1], (byte)~file[^1]]),
            _ => (whole, file),
        };
        if (answer.Head is not null)
        {
            await reader.BaseStream.WriteAsync(
                Encoding.ASCII.GetBytes($"HTTP/1.1 {answer.Head}\r\nConnection: close\r\n\r\n")
            );
            await reader.BaseStream.WriteAsync(answer.Body);
        }

        if (behaviour is "silent" or "stall")
        {
            await Task.Delay(Timeout.Infinite, _stopping.Token);
        }
    }
}
