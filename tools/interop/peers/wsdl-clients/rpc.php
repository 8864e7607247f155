<?php
// The SOAP-encoded side of a test. As a page it serves rpc.wsdl; as a script it calls the WSDL at an address.
function swap($lines)
{
    if (count($lines) === 0) throw new SoapFault('Client', 'No lines');
    // One object twice goes as a reference.
    return [$lines[1], $lines[0], $lines[0]];
}

$options = ['cache_wsdl' => WSDL_CACHE_NONE];
if (PHP_SAPI === 'cli') {
    $line = (object) ['sku' => 'a', 'qty' => 1];
    echo json_encode((new SoapClient($argv[1], $options))->swap([$line, $line, (object) ['sku' => null, 'qty' => 2]]));
} else {
    $server = new SoapServer(__DIR__ . '/rpc.wsdl', $options);
    $server->addFunction('swap');
    $server->handle();
}
