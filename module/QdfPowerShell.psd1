# The build fills in ModuleVersion, Prerelease, CmdletsToExport and FormatsToProcess.
@{
    RootModule           = 'QdfPowerShell.psm1'
    ModuleVersion        = '0.0'
    GUID                 = '6f0b6a53-2f0e-4c7b-9a55-3d1c8e7b42d9'
    Author               = 'The QdfPowerShell project'
    Copyright            = 'MIT licence'
    Description          = 'Learns molecular energies and electron densities with the Quantum Deep Field.'
    PowerShellVersion    = '7.6'
    CompatiblePSEditions = @('Core')
    CmdletsToExport      = @()
    FormatsToProcess     = @()
    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()
    PrivateData          = @{
        PSData = @{
            Prerelease = ''
            Tags       = @('Chemistry', 'MachineLearning', 'QM9', 'DFT')
        }
    }
}
