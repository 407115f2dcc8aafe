import { read } from 'todict';

interface Person {
  id: number;
  name: string;
}

async function main() {
  const table = read<Person>(new TextEncoder().encode('id,name\n1,Ana\n')).where('id > 0');
  const people: Person[] = await table.toDict('records');
  const first: Person | null = await table.first();
  for await (const person of table.rows()) if (person.id === first?.id) console.log(people[0].name);

  // @ts-expect-error: a person has no age
  return people[0].age;
}

main();
