"""The edit-and-run loop: how long simc itself takes."""
import pathlib

from . import yardstick
from .bench import Bench, Entry, Series, cxx, seconds
from .process import ROOT, Command
from .section import Rows, Section, each

PLAIN = 'tools/benchmarks/switches.sim'
WITH_LIBRARY = 'samples/harbour.sim'
LARGER = ('samples/mobile_network.sim', 'samples/logic.sim')
NO_TIME = ('--until', '0')

# One of the like parts of a long model. Each sends to the one before it, so that the topology grows too.
PART = '''
message order@ { int size; double due; string label; };
struct ledger@ {
  vector<double> entries;
  void add(double x) { if (x > 0 && entries.size() < 100) entries.push_back(x * 0.5 + @); }
};
double cost@(int size, double rate) {
  double total = 0;
  for (int i = 0; i < size; i++) total += i % 2 == 0 ? rate * (i + 1) : sqrt(rate) / (1 + i);
  return total;
}
entity shop@ { ename next, double rate } {
  ledger@ books;
  map<int, long> by_size;
  for (;;)
    wait 10 until {
      mtype(order@) min due st (msg.order@.size < 50) {
        hold(expon(rate));
        books.add(cost@(msg.order@.size, rate));
        by_size[msg.order@.size]++;
        if (next != ENULL) invoke next with order${urand(1, 60), sclock() + 5, format("from %d", @)} after 1;
      }
      or mtype(timeout) printf("shop @ is idle at %.1f\\n", sclock());
    }
}
'''


def long_model(lines: int, is_dense: bool) -> str:
    """In a dense model one variable holds every entity's name in turn, so that any type may send to any other."""
    def name(part: int) -> str:
        return 'last' if is_dense else f'made{part + 1}'

    declare = '' if is_dense else 'ename '
    parts = range(max(1, lines // (PART.count('\n') + 1)))
    return ''.join([
        *(PART.replace('@', str(part)).replace('$', str(max(part - 1, 0))) for part in parts),
        f'entity driver {{}} {{\n  ename {name(-1)} = ENULL;\n',
        *(f'  {declare}{name(part)} = new shop{part}{{{name(part - 1)}, 1.0}};\n' for part in parts),
        f'  invoke {name(parts[-1])} with order{parts[-1]}{{1}};\n}}\n'])


def simc(bench: Bench, *words: str | pathlib.Path) -> Command:
    return Command([str(word) for word in (bench.options.simc, *words)],
                   environment=dict(XDG_CACHE_HOME=str(bench.scratch / 'cache')))


def changed(bench: Bench) -> Rows:
    compile_yardstick = Entry(Command([*cxx(), '-O3', *yardstick.FLAGS, yardstick.SOURCE, '-o',
                                       str(bench.scratch / 'compiled')]))
    copy = bench.scratch / 'edited.sim'
    for source in (PLAIN, WITH_LIBRARY):
        reference, ours = Series(), Series()
        for edit in range(bench.options.pairs):
            copy.write_text(f'{(ROOT / source).read_text()}param int edit = {edit};\n')
            reference.runs.append(compile_yardstick.run())
            ours.runs.append(Entry(simc(bench, 'run', copy, *NO_TIME)).run())
        yield [f'`simc run {source}`', ours.cell('{:.2f} s', seconds),
               f'{ours.over(reference, seconds)} times compiling the yardstick', 'at most 2 times']


def unchanged(bench: Bench) -> Rows:
    for source in (PLAIN, WITH_LIBRARY, *LARGER):
        through_simc = Entry(simc(bench, 'run', source, *NO_TIME))
        through_simc.run()
        direct, ours = bench.race(Entry(Command([bench.program(source), *NO_TIME])), through_simc, rounds=9)
        added = direct.problem or ours.cell('adds {:.0f} ms', lambda run: 1000 * (run.seconds - direct.median(seconds)))
        yield [f'`simc run {source}`', ours.cell('{:.3f} s', seconds), added, 'under 50 ms']


def check(bench: Bench, is_dense: bool) -> Rows:
    lengths = [round(lines * bench.options.scale) for lines in (5000, 10000, 20000)]
    paths = [bench.scratch / f'{lines}-lines.sim' for lines in lengths]
    for lines, path in zip(lengths, paths):
        path.write_text(long_model(lines, is_dense))
    results = bench.race(*(Entry(simc(bench, 'check', path)) for path in paths))
    for lines, series, target in zip(lengths, results, ('under 1 s', '2 times', '4 times')):
        growth = '' if series is results[0] else f'{series.over(results[0], seconds)} times the first'
        yield [f'`simc check`, {lines:,} lines', series.cell('{:.2f} s', seconds), growth, target]


SECTION = Section(
    'editing', 'The edit-and-run loop',
    'The changed models have about 50 lines. All but `switches.sim` include parts of the standard library.\n'
    'The long models have an entity type for every 26 lines. In *check* each type sends to one other; in\n'
    '*check-dense* the compiler must assume that any type sends to any other.',
    ['Command', 'Time', 'Compared', 'Target'],
    {'changed': changed, 'unchanged': unchanged, **each(check, {'check': False, 'check-dense': True})})
