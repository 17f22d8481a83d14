import { publicUrl } from "@/lib/base/environment";
import { namespaceOf, SOAP_OPERATIONS, SOAP_TYPES, type SoapField } from "./soap-types";
import { escapeXml, XML_DECLARATION } from "./xml";

const BINDINGS = ["soap12", "soap"];

const each = <Item>(items: Iterable<Item>, write: (item: Item) => string): string =>
  Array.from(items, write).join("\n");

function declaration([name, fields]: [string, SoapField[]]): string {
  const sequence = `<xs:sequence>
${each(fields, ({ name, type, repeats }) => `<xs:element name="${name}" type="${type ? `ns:${type}` : "xs:string"}" minOccurs="0" maxOccurs="${repeats ? "unbounded" : 1}" nillable="true"/>`)}
</xs:sequence>`;
  return name.startsWith("Ws")
    ? `<xs:complexType name="${name}">${sequence}</xs:complexType>`
    : `<xs:element name="${name}"><xs:complexType>${sequence}</xs:complexType></xs:element>`;
}

function binding(soap: string): string {
  const body = `<${soap}:body use="literal"/>`;
  return `<wsdl:binding name="${soap}Binding" type="ns:GrouperServicePortType">
<${soap}:binding transport="http://schemas.xmlsoap.org/soap/http" style="document"/>
${each(SOAP_OPERATIONS, (name) => `<wsdl:operation name="${name}"><${soap}:operation soapAction="urn:${name}" style="document"/><wsdl:input>${body}</wsdl:input><wsdl:output>${body}</wsdl:output></wsdl:operation>`)}
</wsdl:binding>`;
}

export function wsdlOf(service: string): string {
  const namespace = namespaceOf(service);
  const address = escapeXml(`${publicUrl()}/grouper-ws/services/${service}`);
  const messages = SOAP_OPERATIONS.flatMap((name) => [name, `${name}Response`]);
  return `${XML_DECLARATION}
<wsdl:definitions targetNamespace="${namespace}" xmlns:ns="${namespace}" xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/"
 xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:soap12="http://schemas.xmlsoap.org/wsdl/soap12/">
<wsdl:types><xs:schema targetNamespace="${namespace}" elementFormDefault="qualified">
${each(SOAP_TYPES, declaration)}
</xs:schema></wsdl:types>
${each(messages, (name) => `<wsdl:message name="${name}"><wsdl:part name="parameters" element="ns:${name}"/></wsdl:message>`)}
<wsdl:portType name="GrouperServicePortType">
${each(SOAP_OPERATIONS, (name) => `<wsdl:operation name="${name}"><wsdl:input message="ns:${name}"/><wsdl:output message="ns:${name}Response"/></wsdl:operation>`)}
</wsdl:portType>
${each(BINDINGS, binding)}
<wsdl:service name="${service}">
${each(BINDINGS, (soap) => `<wsdl:port name="${soap}Port" binding="ns:${soap}Binding"><${soap}:address location="${address}"/></wsdl:port>`)}
</wsdl:service>
</wsdl:definitions>
`;
}
