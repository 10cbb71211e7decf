using System.Management.Automation;
using Qdf.Learning.Runtime;
using QdfPowerShell.Devices;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "QdfDevice")]
[OutputType(typeof(QdfDevice), typeof(QdfDeviceTest))]
public sealed class GetQdfDeviceCommand : QdfCmdlet
{
    [Parameter]
    public SwitchParameter Test { get; set; }

    protected override void Finish()
    {
        Gpus.Here.WarnOfFallback("auto", this, gainsFromGpu: true);
        foreach (object row in Test ? new DeviceTrial(this, Cancellation).All() : QdfDevice.All().Cast<object>())
        {
            WriteObject(row);
        }
    }
}
