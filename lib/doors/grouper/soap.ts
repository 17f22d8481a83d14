import { mediaTypeOf } from "./body";
import { type Codec, PROBLEM_ROOT, type Reply } from "./codec";
import { isFields, tidyFields, versionFrom, withoutUnused } from "./fields";
import { restXml } from "./rest";
import { namespaceOf, SOAP_CALLS, SOAP_OPERATIONS, SOAP_TYPES } from "./soap-types";
import { invalid, type Wire } from "./status";
import { contentOf, escapeXml, parseXml, XML_DECLARATION } from "./xml";

const SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP_12 = "http://www.w3.org/2003/05/soap-envelope";

/** Answers in the request's version of SOAP and its namespace, as far as those could be read. */
export function soapCodec(request: Request, service: string): Codec {
  let envelope = mediaTypeOf(request) === "text/xml" ? SOAP_11 : SOAP_12;
  let namespace = namespaceOf(service);
  let operation = "";
  return {
    async read(body) {
      const root = await parseXml(body);
      if (root.name !== "Envelope" || ![SOAP_11, SOAP_12].includes(root.namespace))
        invalid("The request is not a SOAP envelope.");
      envelope = root.namespace;
      const call = root.children.find(({ name }) => name === "Body")?.children[0];
      const name = SOAP_CALLS.get(call?.name ?? "");
      if (!call || !name) return invalid(`SOAP offers only ${SOAP_OPERATIONS.join(", ")}. Use REST for the rest.`);
      namespace = call.namespace || namespace;
      operation = call.name;
      const content = contentOf(call);
      const fields = isFields(content) ? withoutUnused(tidyFields(content)) : {};
      const lite = operation === "groupSaveLite";
      if (lite && !fields.groupLookupUuid) fields.groupLookupName ??= fields.groupName;
      const version = versionFrom(typeof fields.clientVersion === "string" ? fields.clientVersion : undefined);
      return { name, lite, version, fields };
    },
    write(reply) {
      const isFault = reply.root === PROBLEM_ROOT || !!reply.unhonoured;
      function* pieces(): Generator<string> {
        yield `${XML_DECLARATION}<soapenv:Envelope xmlns:soapenv="${envelope}"><soapenv:Body>`;
        if (isFault) yield fault(reply, envelope);
        else {
          yield `<ns:${operation}Response xmlns:ns="${escapeXml(namespace)}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">`;
          yield* element("return", reply.root, reply.wire);
          yield `</ns:${operation}Response>`;
        }
        yield "</soapenv:Body></soapenv:Envelope>";
      }
      return {
        body: pieces(),
        type:
          envelope === SOAP_11
            ? "text/xml"
            : `application/soap+xml${isFault ? "" : `;action="urn:${operation}Response"`}`,
        http: isFault ? reply.http : 200,
      };
    },
  };
}

function* element(name: string, type: string | undefined, value: Wire[string]): Generator<string> {
  if (Array.isArray(value) && value.length > 0) for (const each of value) yield* element(name, type, each);
  else if (value === undefined || Array.isArray(value)) yield `<ns:${name} xsi:nil="true"/>`;
  else if (typeof value === "string") yield `<ns:${name}>${escapeXml(value)}</ns:${name}>`;
  else {
    yield `<ns:${name} xsi:type="ns:${type}">`;
    for (const field of SOAP_TYPES.get(type ?? "") ?? []) yield* element(field.name, field.type, value[field.name]);
    yield `</ns:${name}>`;
  }
}

/** For a request with no operation to answer, or with a parameter that is refused. Its detail is what REST would have said. */
function fault(reply: Reply, envelope: string): string {
  const { resultMetadata } = reply.wire;
  const message = escapeXml(isFields(resultMetadata) ? String(resultMetadata.resultMessage) : "");
  const detail = [...restXml(reply)].join("");
  const callerErred = reply.http < 500;
  const parts =
    envelope === SOAP_11
      ? `<faultcode>soapenv:${callerErred ? "Client" : "Server"}</faultcode><faultstring>${message}</faultstring><detail>${detail}</detail>`
      : `<soapenv:Code><soapenv:Value>soapenv:${callerErred ? "Sender" : "Receiver"}</soapenv:Value></soapenv:Code><soapenv:Reason><soapenv:Text xml:lang="en">${message}</soapenv:Text></soapenv:Reason><soapenv:Detail>${detail}</soapenv:Detail>`;
  return `<soapenv:Fault>${parts}</soapenv:Fault>`;
}
