using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using QdfPowerShell.Fields;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsData.Export, "QdfField", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Quantity))]
[OutputType(typeof(FileInfo))]
public sealed class ExportQdfFieldCommand : QdfCmdlet
{
    // Ignoring case, as the file systems of Windows and macOS do.
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);
    private string _destination = "";
    private bool _oneFile;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    public QdfField[] InputObject { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0)]
    public string Path { get; set; } = "";

    [Parameter(ParameterSetName = nameof(Quantity))]
    public FieldQuantity Quantity { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Orbital))]
    [ValidateRange(1, int.MaxValue)]
    public int? Orbital { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void Begin()
    {
        _destination = PathResolver.Literal(this, Path);
        _oneFile =
            !Directory.Exists(_destination)
            && System.IO.Path.GetExtension(_destination).ToLowerInvariant() is ".cube" or ".cub";
        if (!_oneFile && File.Exists(_destination))
        {
            throw new QdfException(
                DataErrors.InvalidPath,
                "The path must be a folder, or a file name that ends in .cube.",
                new SourceLocation(_destination)
            );
        }
    }

    protected override void Process()
    {
        foreach (QdfField field in InputObject)
        {
            try
            {
                string path = PathResolver.Output(this, PathOf(field), Force);
                if (ShouldProcess(path, $"Write the cube file of '{field.Id}'"))
                {
                    Write(field.OnBox(), path);
                    if (PassThru)
                    {
                        WriteObject(new FileInfo(path));
                    }
                }
            }
            catch (QdfException problem)
            {
                Fail(problem);
            }
        }
    }

    private string PathOf(QdfField field)
    {
        if (_oneFile)
        {
            return _names.Add(_destination)
                ? _destination
                : throw new QdfException(
                    FieldErrors.SeveralFields,
                    $"A cube file holds one field, so that of '{field.Id}' was not written. Give a folder as -Path."
                );
        }

        string stem = CubeFile.SafeName(field.Id),
            name = stem;
        for (int copy = 2; !_names.Add(name); copy++)
        {
            name = $"{stem}-{copy}";
        }

        string suffix =
            Orbital is not null ? $".Orbital{Orbital}"
            : Quantity == FieldQuantity.Density ? ""
            : $".{Quantity}";
        return System.IO.Path.Combine(_destination, $"{name}{suffix}.cube");
    }

    private void Write(QdfField field, string path)
    {
        double[] values = Orbital is int number
            ? field.ComputeOrbitals(number - 1, 1, Cancellation)[0]
            : field.Values(Quantity, Cancellation);
        string meaning = Orbital is not null
            ? $"learned orbital {Orbital} in Bohr^-3/2"
            : Quantity switch
            {
                FieldQuantity.Potential => "Gaussian external potential",
                FieldQuantity.PredictedPotential => "potential from the Hohenberg-Kohn map",
                FieldQuantity.DeformationDensity => "learned density minus spherical atoms in electrons per Bohr^3",
                FieldQuantity.ElectrostaticPotential => "electrostatic potential in Hartree per elementary charge",
                _ => "learned density in electrons per Bohr^3",
            };
        meaning +=
            field.Caveat is { } caveat && (Quantity != FieldQuantity.Potential || Orbital is not null)
                ? $" ({caveat})"
                : "";
        AtomicFile.Write(path, stream => CubeFile.Write(stream, field, meaning, values, Cancellation));
    }
}
