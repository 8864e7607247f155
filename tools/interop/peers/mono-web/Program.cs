// Mono's WebServiceHost and WebChannelFactory.
using System;
using System.IO;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Web;

[DataContract(Namespace = "urn:s")]
public class Order
{
    [DataMember] public long Id;
    [DataMember] public string Note;
    [DataMember] public DateTime When;
}

[ServiceContract(Namespace = "urn:s")]
public interface IShop
{
    [OperationContract, WebGet(UriTemplate = "orders/{note}?id={id}", ResponseFormat = WebMessageFormat.Json)]
    Order Get(string note, long id);

    [OperationContract, WebGet]
    int Sum(int a, int b);

    [OperationContract, WebInvoke(Method = "PUT", UriTemplate = "orders", RequestFormat = WebMessageFormat.Json, ResponseFormat = WebMessageFormat.Json)]
    Order Put(Order order);

    [OperationContract, WebInvoke]
    Order Echo(Order order);

    [OperationContract, WebGet(UriTemplate = "file")]
    Stream File();
}

public class Shop : IShop
{
    public static readonly DateTime When = new DateTime(2024, 5, 31, 13, 45, 0, DateTimeKind.Utc);
    public Order Get(string note, long id) => new Order { Id = id, Note = note, When = When };
    public int Sum(int a, int b) => a + b;
    public Order Put(Order order) => order;
    public Order Echo(Order order) => order;
    public Stream File() => new MemoryStream(new byte[] { 97, 98 });
}

static class Program
{
    static string Show(Order order) => order.Id + " " + order.Note + " " + order.When.ToString("o");

    static void Call(string address)
    {
        var shop = new WebChannelFactory<IShop>(new WebHttpBinding(), new Uri(address)).CreateChannel();
        Console.WriteLine(Show(shop.Get("a b", 9007199254740993)));
        Console.WriteLine(shop.Sum(1, 2));
    }

    static void Main(string[] args)
    {
        if (args[0] == "call") Call(args[1]);
        else
        {
            var host = new WebServiceHost(typeof(Shop));
            host.AddServiceEndpoint(typeof(IShop), new WebHttpBinding(), args[1]);
            host.Open();
            Console.WriteLine("ready");
            Console.ReadLine();
        }
        Environment.Exit(0);
    }
}
