<?php
// Builds a client with SoapClient from the WSDL at an address, and prints what the calls give.
$client = new SoapClient($argv[1], ['cache_wsdl' => WSDL_CACHE_NONE]);
$circle = new SoapVar(['Name' => 'c', 'Radius' => 1.5], SOAP_ENC_OBJECT, 'Circle', 'urn:shop:types');
$order = $client->Echo(['order' => [
    'Color' => 'Green',
    'Id' => 9007199254740993,
    'Price' => '1.50',
    'Shape' => $circle,
    'Tags' => ['a', 'b'],
    'When' => '2024-05-31T13:45:00Z',
]])->EchoResult;
try {
    $client->Fail();
} catch (SoapFault $error) {
    $fault = $error->detail->Problem->Why;
}
$sum = $client->Add(['a' => 1, 'b' => 2])->AddResult;
echo json_encode([$sum, $order->Color, "$order->Id", $order->Price, $order->Shape->Radius, $order->Tags->string, $fault]);
