using System.Collections.Immutable;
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
        _text = new StreamWriter(
            FileNames.Extension(path) switch
            {
                ".gz" => new GZipStream(_file.Stream, CompressionLevel.Optimal),
                ".bz2" => new BZip2OutputStream(_file.Stream),
                _ => _file.Stream,
            }
        );
    }

    public void Write(string text) => _text.Write(text);

    /// <summary>The shortest digits that read back as the same number.</summary>
    public void Write(double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        _text.Write(digits[..length]);
    }

    /// <param name="columns">Each has the same number of values for every atom.</param>
    public void WriteAtoms(QdfMolecule molecule, params ImmutableArray<double>[] columns)
    {
        foreach ((int i, QdfAtom atom) in molecule.Atoms.Index())
        {
            Write(atom.Element);
            WriteEach([atom.X, atom.Y, atom.Z]);
            foreach (ImmutableArray<double> column in columns)
            {
                int width = column.Length / molecule.AtomCount;
                WriteEach(column.AsSpan(i * width, width));
            }

            Write("\n");
        }
    }

    /// <summary>
    /// Writes out what is buffered. This is where a full disk shows, before anything has been replaced.
    /// </summary>
    public void Close() => _text.Dispose();

    public void Commit()
    {
        Close();
        _file.Commit();
    }

    // What is still buffered belongs to a file that is being thrown away.
    public void Dispose() => _file.Dispose();

    private void WriteEach(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Write(" ");
            Write(value);
        }
    }
}
