import { attributeKey, type Element, MAX_ELEMENT_DEPTH, referenceTo } from "./element.js";
import { Message } from "./proto-message.js";

// The field numbers are those of aapt2's Resources.proto.
const NODE = { element: 1 };
const ELEMENT = { name: 3, attribute: 4, child: 5 };
const ATTRIBUTE = { namespace: 1, name: 2, value: 3, resourceId: 5, compiledItem: 6 };
const ITEM = { reference: 1, string: 2, primitive: 7 };
const REFERENCE = { id: 2 };
const STRING = { value: 1 };
const PRIMITIVE = { decimal: 6, hexadecimal: 7, boolean: 8 };

export function parseProtoXml(bytes: Buffer): Element {
  const [root] = elementsOf(new Message(bytes), 0);
  if (!root) throw new Error("it has no root element");
  return root;
}

function elementsOf(node: Message, depth: number): Element[] {
  if (depth > MAX_ELEMENT_DEPTH) throw new Error("its elements nest too deeply");
  return node.messages(NODE.element).map((element) => ({
    name: element.string(ELEMENT.name),
    attributes: new Map(element.messages(ELEMENT.attribute).map((it) => [keyOf(it), valueOf(it)])),
    children: element.messages(ELEMENT.child).flatMap((child) => elementsOf(child, depth + 1)),
  }));
}

function keyOf(attribute: Message): string {
  const { namespace, name, resourceId } = ATTRIBUTE;
  return attributeKey(attribute.string(namespace), attribute.string(name), attribute.number(resourceId));
}

function valueOf(attribute: Message): string {
  const [item = new Message()] = attribute.messages(ATTRIBUTE.compiledItem);
  return valueOfItem(item) ?? attribute.string(ATTRIBUTE.value);
}

export function valueOfItem(item: Message): string | undefined {
  const [reference] = item.messages(ITEM.reference);
  if (reference) return referenceTo(reference.number(REFERENCE.id) ?? 0);
  const [primitive = new Message()] = item.messages(ITEM.primitive);
  const flag = primitive.number(PRIMITIVE.boolean);
  if (flag !== undefined) return String(flag !== 0);
  const integer = primitive.number(PRIMITIVE.decimal) ?? primitive.number(PRIMITIVE.hexadecimal);
  if (integer !== undefined) return String(integer);
  return item.messages(ITEM.string)[0]?.string(STRING.value);
}
