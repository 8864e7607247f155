// Calls a service through the proxy that svcutil has made of its WSDL, and prints what the calls give.
using System;
using System.Globalization;
using System.ServiceModel;
using shop.types;

static class Client
{
    static void Main(string[] args)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var client = new ShopClient(new BasicHttpBinding(), new EndpointAddress(args[0]));
        var order = client.Echo(new Order
        {
            Color = Color.Green,
            Id = 9007199254740993,
            Price = 1.50m,
            Shape = new Circle { Name = "c", Radius = 1.5 },
            Tags = new[] { "a", "b" },
            When = new DateTime(2024, 5, 31, 13, 45, 0, DateTimeKind.Utc),
        });
        Console.WriteLine(string.Join(" ", client.Add(1, 2), order.Color, (int)order.Color, order.Id, order.Price,
            ((Circle)order.Shape).Radius, string.Join(",", order.Tags)));
    }
}
