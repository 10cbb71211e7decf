using System.Management.Automation;
using QdfPowerShell.Devices;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "QdfDevice")]
[OutputType(typeof(QdfDevice))]
public sealed class GetQdfDeviceCommand : QdfCmdlet
{
    protected override void Finish() => WriteObject(QdfDevice.All(), enumerateCollection: true);
}
