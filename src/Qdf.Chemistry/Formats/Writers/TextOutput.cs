using System.Globalization;
using System.IO.Compression;
using ICSharpCode.SharpZipLib.BZip2;

namespace Qdf.Chemistry.Formats;

/// <summary>An atomically written UTF-8 file, compressed if its name ends in .gz or .bz2.</summary>
internal sealed class TextOutput : IDisposable
{
    private readonly AtomicFile _file;
    private readonly StreamWriter _text;

    public TextOutput(string path)
    {
        _file = new AtomicFile(path);
        _text = new StreamWriter(FileNames.Extension(path) switch
        {
            ".gz" => new GZipStream(_file.Stream, CompressionLevel.Optimal),
            ".bz2" => new BZip2OutputStream(_file.Stream),
            _ => _file.Stream,
        });
    }

    public void Write(string text) => _text.Write(text);

    /// <summary>The shortest digits that read back as the same number.</summary>
    public void Write(double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        _text.Write(digits[..length]);
    }

    public void WriteAtoms(QdfMolecule molecule)
    {
        foreach (QdfAtom atom in molecule.Atoms)
        {
            Write(atom.Element);
            foreach (double coordinate in (ReadOnlySpan<double>)[atom.X, atom.Y, atom.Z])
            {
                Write(" ");
                Write(coordinate);
            }

            Write("\n");
        }
    }

    /// <summary>Writes out what is buffered. This is where a full disk shows, before anything has been replaced.</summary>
    public void Close() => _text.Dispose();

    public void Commit()
    {
        Close();
        _file.Commit();
    }

    // What is still buffered belongs to a file that is being thrown away.
    public void Dispose() => _file.Dispose();
}
