// The contract for soapcpp2.
#import "wsse.h"
//gsoap ns service name: Bank
//gsoap ns service style: document
//gsoap ns service encoding: literal
//gsoap ns schema namespace: urn:bank
//gsoap ns schema form: qualified
//gsoap ns service method-action: Echo urn:bank/IBank/Echo
int ns__Echo(char *text, char **EchoResult);
