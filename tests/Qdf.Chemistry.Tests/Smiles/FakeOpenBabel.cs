using Qdf.Chemistry.Formats;
using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Tests.Smiles;

internal static class FakeOpenBabel
{
    /// <summary>Options with which a shell script is run in place of obabel.</summary>
    public static ReadOptions In(TempFolder folder, string script, double patience = 1)
    {
        File.WriteAllText(folder["obabel"], $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(
                folder["obabel"],
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        }

        return new ReadOptions { OpenBabel = new OpenBabelProgram(folder.Path, patience) };
    }
}
