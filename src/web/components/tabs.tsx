interface Props<Name extends string> {
  label: string;
  names: readonly Name[];
  titles: Record<Name, string>;
  current: Name;
  onChoose(name: Name): void;
}

export function Tabs<Name extends string>({ label, names, titles, current, onChoose }: Props<Name>) {
  return (
    <nav aria-label={label} class="tabs">
      {names.map((name) => (
        <button key={name} type="button" aria-pressed={name === current} onClick={() => onChoose(name)}>
          {titles[name]}
        </button>
      ))}
    </nav>
  );
}
