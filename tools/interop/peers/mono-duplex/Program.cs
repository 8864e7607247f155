// Hosts ITab or ITill over net.tcp at one address, prints "ready", and runs until its input closes.
using System;
using System.ServiceModel;
using Patterns;

static class Program
{
    static void Main(string[] args)
    {
        var tab = args[0] == "tab";
        var host = new ServiceHost(tab ? typeof(Tab) : typeof(Till));
        host.AddServiceEndpoint(tab ? typeof(ITab) : typeof(ITill), new NetTcpBinding(SecurityMode.None), args[1]);
        host.Open();
        Console.WriteLine("ready");
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
