// The contract for soapcpp2. The test puts the import of one version of WS-ReliableMessaging in front of it.
//gsoap ns service name: Counter
//gsoap ns service style: document
//gsoap ns service encoding: literal
//gsoap ns schema namespace: urn:reliable
//gsoap ns schema form: qualified
//gsoap ns service method-action: Next urn:reliable/ICounter/Next
int ns__Next(int n, int *NextResult);
