"""Makes the inputs of samples/logic.sim from an ISCAS netlist, and the same circuit in Verilog."""
import dataclasses
import pathlib
import random
import re

from .bench import Bench, Work
from .process import Failed, Skipped

VECTORS = 200


@dataclasses.dataclass(frozen=True)
class Gate:
    output: str
    kind: str
    operands: list[str]


@dataclasses.dataclass
class Netlist:
    inputs: list[str] = dataclasses.field(default_factory=list)
    outputs: list[str] = dataclasses.field(default_factory=list)
    gates: list[Gate] = dataclasses.field(default_factory=list)


def read_netlist(path: pathlib.Path) -> Netlist:
    netlist = Netlist()
    for number, line in enumerate(path.read_text().splitlines(), 1):
        statement = ''.join(line.partition('#')[0].split())
        if port := re.fullmatch(r'(INPUT|OUTPUT)\((.+)\)', statement, re.IGNORECASE):
            (netlist.inputs if port[1].upper() == 'INPUT' else netlist.outputs).append(port[2])
        elif gate := re.fullmatch(r'(.+)=(\w+)\((.+)\)', statement):
            netlist.gates.append(Gate(gate[1], gate[2].upper(), gate[3].split(',')))
        elif statement:
            raise Failed(f'{path}:{number}: this is not a line of a .bench netlist')
    return netlist


def side_by_side(netlist: Netlist, copies: int) -> str:
    """A .bench file with several copies of the circuit, each with inputs and outputs of its own."""
    lines = []
    for copy in range(copies):
        lines += [f'INPUT({net}_{copy})' for net in netlist.inputs]
        lines += [f'OUTPUT({net}_{copy})' for net in netlist.outputs]
        for gate in netlist.gates:
            lines.append(f'{gate.output}_{copy} = {gate.kind}({", ".join(f"{net}_{copy}" for net in gate.operands)})')
    return '\n'.join(lines) + '\n'


def circuit_work(bench: Bench, copies: int = 1, vectors: int = VECTORS) -> Work:
    if bench.options.netlist is None:
        raise Skipped('it needs --netlist')
    path = bench.options.netlist
    netlist = read_netlist(path)
    if copies > 1:
        path = bench.scratch / f'{copies}-copies.bench'
        path.write_text(side_by_side(netlist, copies))
    bits = random.Random(1)
    stimuli = bench.scratch / f'{copies}-copies-{vectors}-vectors.txt'
    stimuli.write_text(''.join(''.join(bits.choices('01', k=copies * len(netlist.inputs))) + '\n'
                               for _ in range(max(1, round(vectors * bench.options.scale)))))
    return Work('samples/logic.sim', dict(netlist=str(path), vectors=str(stimuli)))


def verilog(work: Work) -> str:
    """The circuit and its test bench, with the delays and the order of steps of logic.sim."""
    netlist = read_netlist(pathlib.Path(str(work.parameters['netlist'])))
    vectors = pathlib.Path(str(work.parameters['vectors']))
    count = len(vectors.read_text().splitlines())
    names = {net: f'n{number}' for number, net in enumerate([*netlist.inputs, *(g.output for g in netlist.gates)])}

    def listed(nets: list[str]) -> str:
        return ', '.join(names[net] for net in nets)

    declarations = [f'reg {names[net]} = 0;' for net in netlist.inputs]
    gates, transfers = [], []
    for gate in netlist.gates:
        output = names[gate.output]
        if gate.kind == 'DFF':
            declarations.append(f'reg {output} = 0;')
            transfers.append(f'{output} <= {listed(gate.operands)};')
        else:
            primitive = 'buf' if gate.kind == 'BUFF' else gate.kind.lower()
            declarations.append(f'wire {output};')
            gates.append(f'{primitive} #{1 if primitive in ("buf", "not") else 2} ({output}, {listed(gate.operands)});')
    # No path is longer than all the gates together, and time in which nothing happens costs nothing.
    settling = 2 * len(gates) + 2
    return '\n'.join([
        'module circuit;', *declarations, *gates,
        f'reg [{len(netlist.inputs) - 1}:0] vectors [0:{count - 1}];',
        'integer i;',
        'initial begin',
        f'$readmemb("{vectors}", vectors);',
        f'for (i = 0; i < {count}; i = i + 1) begin',
        f'{{{listed(netlist.inputs)}}} <= vectors[i];',
        f'#{settling} $display("%b", {{{listed(netlist.outputs)}}});',
        *transfers,
        'end', 'end', 'endmodule', ''])
