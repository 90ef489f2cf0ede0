"""Saves a network the way networkx, pandas and scipy do: make.py FOLDER [EDGES].

The network is Les Misérables, or its first EDGES edges, with fractional weights and awkward names.
The small files beside this script are its output for 12 edges. It prints what they all hold.
"""

import sys
from pathlib import Path

import networkx as nx
import scipy.io

AWKWARD = {
    "Napoleon": "Napoléon, l'Empereur",
    "Myriel": 'Mgr "Bienvenu" Myriel',
    "MlleBaptistine": "Mlle; Baptistine",
    "MmeMagloire": "Mme <Magloire> & Cie",
    "CountessDeLo": "NA",
    "Geborand": "007",
    "Champtercier": "7",
    "Cravatte": "=1+1",
    "Count": "null",
}

folder = Path(sys.argv[1])
edges = list(nx.les_miserables_graph().edges(data="weight"))[: int(sys.argv[2]) if sys.argv[2:] else None]
plain = nx.Graph((u, v, {"weight": weight / 4}) for u, v, weight in edges)
graph = nx.relabel_nodes(plain, AWKWARD)
other_scripts = nx.relabel_nodes(graph, {"OldMan": "老人", "Valjean": "Вальжан"})
table = nx.to_pandas_edgelist(graph)
numbers = nx.convert_node_labels_to_integers(graph)

nx.write_edgelist(plain, folder / "networkx-dictionaries.edges")
nx.write_weighted_edgelist(plain, folder / "networkx-weighted.txt")
nx.write_weighted_edgelist(plain.to_directed(), folder / "networkx-both-ways.txt")
nx.write_weighted_edgelist(other_scripts, folder / "networkx-tabs.tsv", delimiter="\t")
nx.write_gml(other_scripts, folder / "networkx.gml")
nx.write_graphml(other_scripts, folder / "networkx.graphml")
nx.write_pajek(nx.relabel_nodes(plain, {"Myriel": "Mgr Myriel"}), folder / "networkx.net")
table.to_csv(folder / "pandas-index.csv")
table.to_csv(folder / "pandas-r-style.csv", quoting=2)
table.to_csv(folder / "pandas-bom-crlf.csv", index=False, encoding="utf-8-sig", lineterminator="\r\n")
table.to_csv(folder / "pandas-european.csv", index=False, sep=";", decimal=",", encoding="cp1252")
nx.to_pandas_edgelist(other_scripts).to_csv(folder / "pandas-utf16.txt", index=False, sep="\t", encoding="utf-16")
gephi = table.rename(columns=str.title).assign(Type="Undirected")
gephi[["Source", "Target", "Type", "Weight"]].to_csv(folder / "pandas-gephi.csv", index=False)
table.assign(time=1_700_000_000)[["time", "weight", "target", "source"]].to_csv(folder / "pandas-columns.csv", index=False)
nx.to_pandas_edgelist(numbers).astype(float).to_csv(folder / "pandas-float-ids.csv", index=False)
nx.to_pandas_adjacency(graph).to_csv(folder / "pandas-matrix.csv")
rows = table.to_csv(index=False).splitlines()
titled = ["Les Misérables,,,", ",,,", *(row + "," for row in rows[:5]), ",,,", *(row + "," for row in rows[5:])]
(folder / "spreadsheet-title.csv").write_text("\r".join(titled), encoding="utf-8", newline="")
matrix = nx.to_scipy_sparse_array(graph)
scipy.io.mmwrite(folder / "scipy-symmetric.mtx", matrix, symmetry="symmetric")
scipy.io.mmwrite(folder / "scipy-general.mtx", matrix, symmetry="general")
scipy.io.mmwrite(folder / "scipy-dense.mtx", matrix.toarray())

print(len(graph), "vertices,", graph.size(), "edges, weight", graph.size("weight"))
print("squared strengths:", sum(strength**2 for _, strength in graph.degree(weight="weight")))
