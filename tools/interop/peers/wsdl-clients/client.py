# Builds a client with zeep from the WSDL at an address, and prints what the calls give.
import datetime, decimal, json, sys
import zeep

client = zeep.Client(sys.argv[1])
service = client.service
circle = client.get_type("{urn:shop:types}Circle")(Name="c", Radius=1.5)
order = service.Echo({
    "Color": "Green",
    "Id": 9007199254740993,
    "Price": decimal.Decimal("1.50"),
    "Shape": circle,
    "Tags": {"string": ["a", "b"]},
    "When": datetime.datetime(2024, 5, 31, 13, 45, tzinfo=datetime.timezone.utc),
})
try:
    service.Fail()
except zeep.exceptions.Fault as error:
    fault = error.detail.findtext(".//{urn:shop:types}Why")
print(json.dumps([service.Add(1, 2), order.Color, str(order.Id), str(order.Price), order.Shape.Radius, order.Tags.string, fault]))
