//! Positive evidence selects a reading, and what is implausible is refused with the remedy.

mod common;

use common::{hyperedges, refusal, shown};
use graph_io::*;

fn source(text: &str) -> Source {
    let (name, text) = text.split_once("||").unwrap_or(("a", text));
    Source::bytes(name, text)
}

/// Each text, which may start with its file's name and `||`, is this graph to every caller.
fn assert_graphs(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(shown(&read_graph(source(text)).unwrap()), *expected, "{text}");
        let Ok(Network::Graph(file)) = Reader::new().read_network(source(text)) else {
            panic!("{text}")
        };
        assert_eq!(shown(&file), *expected, "{text}");
    }
}

#[test]
fn tables_of_edges() {
    assert_graphs(&[
        ("a knows b\nb knows c\n", "a-b b-c"),
        ("a -> b\nc -> d\n", "a-b c-d"),
        ("1\tpp\t2\t0.5\n2\tpp\t3\t2\n", "1-2:0.5 2-3:2"),
        ("subject,predicate,object\na,has,b\n", "a-b"),
        ("drug,relation,disease\na,treats,x\nb,causes,y\n", "a-x b-y"),
        ("tail,head\nb,a\n", "a-b"),
        ("node1,node2,start,end\na,b,1,5\n", "a-b"),
        (":START_ID(Person),since,:END_ID(Film)\na,x,b\n", "a-b"),
        ("row,col,data\n0,1,2.5\n1,2,4\n", "0-1:2.5 1-2:4"),
        ("from,to,n\na,b,3\n", "a-b:3"),
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",\"a\",\"b\",2\n\"2\",\"b\",\"c\",3\n", "a-b:2 b-c:3"),
        ("level_0,level_1,0\na,a,0\na,b,2\nb,a,2\nb,b,0\n", "a-b:2"),
        ("x,y,value\na,a,0\na,b,1\na,c,0\nb,a,1\nb,b,0\nb,c,0\nc,a,0\nc,b,0\nc,c,0\n", "a-b c"),
        ("#gene_a\tgene_b\tweight\nTP53\tMDM2\t2\n", "MDM2-TP53:2"),
        ("#time,u,v\n5,1,2\n6,2,3\n", "1-2 2-3"),
        ("Quelle,Ziel,Typ\nb,a,Ungerichtet\n", "a-b"),
        ("Source,Target,Type\nb,a,Non orienté\n", "a-b"),
    ]);
    assert_eq!(shown(&read_graph(source("node,edge\n1,1\n2,1\n")).unwrap()), "L1-R1 L2-R1");
    assert_eq!(shown(&read_graph(source("paper,author\np,a\nq,a\n")).unwrap()), "a-p a-q");
}

#[test]
fn tables_that_only_resemble_other_things() {
    assert_graphs(&[
        ("1 0\n2 0\n3 0\n4 0\n5 0\n6 0\n", "0-1 0-2 0-3 0-4 0-5 0-6"),
        ("a,hub\nb,hub\nc,hub\nd,hub\ne,hub\nf,hub\n", "a-hub b-hub c-hub d-hub e-hub f-hub"),
        ("a,b,friend\nb,c,friend\nc,a,foe\n", "a-b a-c b-c"),
        ("a,x,2020-01-05\nb,x,2020-02-05\nb,y,2021-01-01\nc,y,2022-01-01\n", "a-x b-x b-y c-y"),
        ("a x 1\nb x 2\nb y 3\nc y 4\n", "a-x:1 b-x:2 b-y:3 c-y:4"),
        (
            "101 1 2\n101 2 2\n102 3 1\n103 1 3\n103 2 3\n",
            "1-101:2 1-103:3 2-101:2 2-103:3 3-102:1",
        ),
        ("1,J,5\n1,A,3\n2,J,4\n2,U,1\n3,A,2\n3,U,5\n", "1-A:3 1-J:5 2-J:4 2-U:1 3-A:2 3-U:5"),
        ("0 1 8\n0 3 5\n0 4 3\n2 3 1\n", "0-1:8 0-3:5 0-4:3 2-3:1"),
        ("0 1 1\n1 2 1\n2 0 1\n", "0-1 0-2 1-2"),
        ("1 2 3 1700000001\n2 3 4\n", "1-2:3 2-3:4"),
        ("a b 0\nb c 1\n", "a-b:0 b-c:1"),
        ("(a),(b)\n(b),c (d)\n", "(a)-(b) (b)-c (d)"),
        (
            "from,to\n\"Doe, J\",\"Roe, K, Jr\"\n\"Poe, J\",\"Roe, K\"\n",
            "Doe, J-Roe, K, Jr Poe, J-Roe, K",
        ),
        (",u,v\n0,1,2\n1,2,0\n", "0-2 1-2"),
    ]);
}

#[test]
fn lists_of_neighbours() {
    assert_graphs(&[
        ("a.adjlist||1 2 3\n2 3\n4\n", "1-2 1-3 2-3 4"),
        ("a: b c\nb: c\nd:\n", "a-b a-c b-c d"),
        ("a.sif||a b\tbinds\tc d\te\nf\n", "a b-c d a b-e f"),
        ("a.sif||a -1 b\nb 1 c\n", "a-b b-c"),
        ("a.sif||PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\na\tbinds\tb\n", "a-b"),
        ("a pp b c\nb pd c\nd\n", "a-b a-c b-c d"),
    ]);
}

#[test]
fn matrices() {
    let star = "0 1 1 1 1\n1 0 0 0 0\n1 0 0 0 0\n1 0 0 0 0\n1 0 0 0 0\n";
    assert_graphs(&[
        (star, "0-1 0-2 0-3 0-4"),
        (&format!("0 1 2 3 4\n{star}"), "0-1 0-2 0-3 0-4"),
        (&format!("a b c d e\n{star}"), "a-b a-c a-d a-e"),
        ("a,b,c\n0,2,0\n2,0,3\n0,3,0\n", "a-b:2 b-c:3"),
        ("a,0,2,0\nb,2,0,3\nc,0,3,0\n", "a-b:2 b-c:3"),
        (",a,b,c\n0,0,2,0\n1,2,0,3\n2,0,3,0\n", "a-b:2 b-c:3"),
        (",a,b,c\na,,2,0\nb,2,,3\nc,0,3,\n", "a-b:2 b-c:3"),
        (",a,b,c\na,NA,2,0\nb,2,-,3\nc,0,3,nan\n", "a-b:2 b-c:3"),
        ("\"X7\" \"X8\" \"X9\"\n\"7\" 0 1 0\n\"8\" 0 0 1\n\"9\" 0 0 0\n", "7>8 8>9"),
        (",a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,FALSE\nc,FALSE,FALSE,FALSE\n", "a-b c"),
        (",a,b\na,0,0.30000000000000004\nb,0.3,0\n", "a-b:0.30000000000000004"),
        (",a,b\na,0,0.3000001\nb,0.3,0\n", "a>b:0.3000001 b>a:0.3"),
        (",x,y,z\na,2,0,1\nb,0,0,3\n", "a-x:2 a-z:1 b-z:3 y"),
        (",golf,judo\na,Y,N\nb,no,yes\n", "a-golf b-judo"),
        ("name,p,q,r\na,x,,x\nb,,x,\n", "a-p a-r b-q"),
        ("name,x,y,z\na,1,0,1\nb,0,1,1\n", "a-x a-z b-y b-z"),
        ("%%MatrixMarket matrix array real general\n1 2\n4\n0\n", "L1-R1:4 R2"),
    ]);
    let two_mode = Reader::new().format(Format::TwoMode);
    assert_eq!(shown(&two_mode.read_graph(source("1 0\n1 1\n")).unwrap()), "L0-R0 L1-R0 L1-R1");
}

#[test]
fn json_of_nodes_and_links() {
    assert_graphs(&[
        (r#"{"nodes": [{"id": "\"NaN", "x": NaN, "y": -Infinity}], "links": []}"#, "\"NaN"),
        (
            r#"{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1, "value": 3}]}"#,
            "a-b:3",
        ),
        (
            r#"{"nodes": [{"id": "b"}, {"id": "a"}], "links": [{"source": 0, "target": 0}]}"#,
            "b-b a",
        ),
        (
            r#"{"directed": true, "nodes": [{"id": 1}, {"id": 0}], "edges": [{"from": 1, "to": 0}]}"#,
            "1>0",
        ),
        (
            r#"{"nodes": [{"id": [0, 1]}, {"id": 2}], "links": [{"source": [0,1], "target": 2}]}"#,
            "2-[0,1]",
        ),
        (
            r#"{"elements": [{"data": {"id": "a"}}, {"data": {"source": "a", "target": "a"}}]}"#,
            "a-a",
        ),
    ]);
}

#[test]
fn hypergraphs() {
    for (text, expected) in [
        (",x,y\na,1,0\nb,1,1\nc,0,1\n", "a,b b,c"),
        ("% bip\n1 1\n2 1\n2 2\n3 2\n", "1,2 2,3"),
        ("*Vertices 4 2\n1 a\n2 b\n3 x\n4 y\n*Edges\n1 3\n3 2\n2 4\n", "a,b b"),
        ("id,year,authors\nP,2020,\"Doe, J; Roe, K\"\nQ,2021,\"Roe, K\"\n", "Doe, J,Roe, K Roe, K"),
        ("id,members\n1,\"['a', 'b']\"\n2,\"['b', 'c']\"\n", "a,b b,c"),
        ("1 2 0.5\n2 3 1.5\n", "1,2 2,3"),
        ("3 2\n2\n1 3\n2\n", "1,2 2,3"),
    ] {
        assert_eq!(hyperedges(&read_hypergraph(source(text)).unwrap()), expected, "{text}");
    }
    for (text, words) in [
        ("['a', 'b']\n['b', 'c', 'd']\n", "bracket"),
        ("1 0 1\n0 1 1\n0 0 1\n1 0 0\n", "`format=two-mode`"),
    ] {
        assert!(refusal(read_hypergraph(source(text))).contains(words), "{text}");
    }
}

#[test]
fn what_is_implausible_is_refused_with_the_remedy() {
    for (text, words) in [
        ("a,treats,x\nb,treats,y\nc,causes,z\nd,causes,w\n", "`columns`"),
        ("1101 _hypernym 1102\n1103 _hypernym 1104\n1105 _hyponym 1106\n", "`columns`"),
        ("knows,a,b\nknows,b,c\nlikes,c,a\n", "`columns`"),
        ("20 a b\n40 b c\n60 a c\n", "`columns`"),
        ("1700000001,1,2\n1700000060,3,4\n", "`columns`"),
        ("2020-01-01,a,b\n2020-01-02,c,d\n", "`columns`"),
        ("date,caller,callee\n1,a,b\n2,b,c\n", "`columns`"),
        ("a,b,c\nb,c,d\n", "`format=adjlist`"),
        ("1 2 3 4\n2 3 4\n3 4 1\n", "`format`"),
        ("1 2 3\n2 3\n3\n", "`format`"),
        ("('a', 'b')\n('b', 'c')\n", "bracket"),
        ("vertex,community\na,0\nb,1\n", "`format=edges`"),
        ("a x\nb x\nc x\nd y\ne y\nf y\n", "`format=edges`"),
        ("p,q,r,s\n1,0,0,1\n0,1,1,0\n1,1,0,0\n", "`format=two-mode`"),
        ("id,s1,s2,s3,s4,s5\na,1.5,2,0,4,1\nb,2,2,1,0,3\n", "`format=two-mode`"),
        (",a,b,c\nb,1,0,1\nc,0,1,0\nd,1,1,0\n", "`format=two-mode`"),
        (",a,b,c\na,0,NA,1\nb,1,0,1\nc,1,1,0\n", "`missing_weight`"),
        ("1600000001 1 2\n1600000500 2 3\n1600000100 3 1\n", "times"),
        ("0.5 1 2\n0.25 2 3\n", "fractions"),
        ("1 2 3 4\n2 1 3 5\n3 1 2 6\n4 1 5 6\n5 2 4 6\n6 3 4 5\n", "`format=adjlist`"),
        ("Source,Target\na,b;c\nb,c\nc,a\n", "several vertices in a cell"),
        ("plant,bee0,bee1\np,3,1\nq,7,4\n", "`format=two-mode`"),
        (",x,y,z\na,1,0,2\nb,0,1,1\nTotal,1,1,3\n", "adds up"),
        ("\"\",\"x\"\n\"a\",1\n\"b\",1\n", "its label"),
        (&(0..300).map(|v| format!("v{v},{}\n", v % 3)).collect::<String>(), "its label"),
        ("exporter,importer,2019,2020,2021\na,b,1,2,3\nb,c,1,2,3\nc,a,4,5,6\n", "`columns`"),
        ("a.sif||a b\n", "`format=edges`"),
        ("a.sif||a b 0.5\n", "`format=edges`"),
        ("a.mtx||3 3 5\n1 2\n2 3\n", "truncated"),
        ("%%MatrixMarket matrix coordinate pattern general\n1 2\n2 3\n", "`format=edges`"),
        ("*Vertices 2\n1\n2\n", "partition"),
    ] {
        let message = refusal(read_graph(source(text)));
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, name) in [
        ("digraph G\n{\n a -> b\n}\n", "DOT"),
        ("a.tgf||1 a\n2 b\n#\n1 2\n", "TGF"),
        ("# a\nb 1\n# b\nc 2\n", "LGL"),
        ("dl n=2\ndata:\n0 1\n1 0\n", "UCINET DL"),
        ("<a> <p> <b> .\n", "RDF"),
        ("<?xml version='1.0'?><graph><node id='1'/></graph>", "XGMML"),
        ("{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n", "JSON Lines"),
        ("{\"nodes\": [], \"adjacency\": []}", "adjacency JSON"),
        ("#x\n# GMT Tue\n# \na 1\nb {}\nb 0\n", "multiline"),
        ("a.gmt||set\turl\ta\tb\n", "GMT"),
        ("SQLite format 3\0", "SQLite"),
        ("ARROW1\0\0", "Feather"),
    ] {
        let message = refusal(Reader::new().read_network(source(text)));
        assert!(message.contains(name), "{text}: {message}");
    }
}

#[test]
fn numbers_that_could_be_the_weight_are_warned_of() {
    let gml = |values: &str| format!("graph [ node [ id 0 ] edge [ source 0 target 0 {values} ] ]");
    for (text, expected) in [
        ("from,to,km\na,b,3\n", true),
        ("from,to,weight,capacity\na,b,3,4\n", true),
        ("a b {'km': 3}\n", true),
        (&gml("km \"3.5\""), true),
        (&gml("weight 1 capacity 2"), true),
        ("from,to,weight,p\na,b,3,0.1\n", false),
        ("from,to,edge_id,year,kind\na,b,3,2020,x\n", false),
        ("from,to,when\na,b,1700000001\n", false),
        (&gml("id 4 kind \"x\""), false),
        (&gml("weight 2 value 2"), false),
    ] {
        let warns = |reader: Reader| {
            reader
                .read_graph(source(text))
                .unwrap()
                .notes()
                .iter()
                .any(|note| arrays::is_warning(note))
        };
        assert_eq!(warns(Reader::new()), expected, "{text}");
        assert!(!warns(Reader::new().unweighted(true)), "{text}");
    }
}

#[test]
fn a_comment_of_unusual_blanks_is_no_header_of_labels() {
    let labels = read_labels(source("#\u{a0}  \n0 a\n1 b\n"), &Names::numbered(0, 2)).unwrap();
    assert_eq!(labels.to_partition().unwrap().labels(), [0, 1]);
}

#[test]
fn label_files() {
    let pajek = "*Vertices 3\n1 c\n2 a\n3 b\n*Edges\n1 2\n";
    let names = read_graph(source(pajek)).unwrap().into_parts().1;
    for text in [
        "*Vertices 3\n2\n1\n1\n",
        "2\n1\n1\n",
        &format!(
            "*Network x\n{pajek}*Partition p\n*Vertices 3\n2\n1\n1\n*Vector v\n*Vertices 3\n5\n6\n7\n"
        ),
        ",n_genes,leiden\na,900,1\nb,800,1\nc,700,2\n",
        "\"orig.ident\" \"seurat_clusters\"\n\"a\" \"s\" \"1\"\n\"b\" \"s\" \"1\"\n\"c\" \"s\" \"2\"\n",
        "# node_id module flow\na 1 0.2\nb 1 0.3\nc 2 0.5\n",
    ] {
        assert_eq!(
            read_labels(source(text), &names).unwrap().labels(),
            [Some(0), Some(0), Some(1)],
            "{text}"
        );
    }
    let names = Names::numbered(1, 5);
    let labels = read_labels(source("1 2 5\n3 4\n"), &names).unwrap();
    assert_eq!(labels.to_partition().unwrap().labels(), [0, 0, 1, 1, 0]);
    for (text, words) in [
        ("1 2 3\n3 4 5 1\n", "overlap in \"3\""),
        ("Id Label\n1 a\n2 b\n3 c\n4 d\n5 e\n", "`label_columns`"),
        ("*Vertices 2\n1\n2\n", "2 rows for 5 vertices"),
    ] {
        assert!(refusal(read_labels(source(text), &names)).contains(words), "{text}");
    }
}
