graph [
  node [
    id 0
    label "Napol&#233;on, l'Empereur"
  ]
  node [
    id 1
    label "Mgr &#34;Bienvenu&#34; Myriel"
  ]
  node [
    id 2
    label "Mlle; Baptistine"
  ]
  node [
    id 3
    label "Mme <Magloire> &#38; Cie"
  ]
  node [
    id 4
    label "NA"
  ]
  node [
    id 5
    label "007"
  ]
  node [
    id 6
    label "7"
  ]
  node [
    id 7
    label "=1+1"
  ]
  node [
    id 8
    label "null"
  ]
  node [
    id 9
    label "&#32769;&#20154;"
  ]
  node [
    id 10
    label "&#1042;&#1072;&#1083;&#1100;&#1078;&#1072;&#1085;"
  ]
  edge [
    source 0
    target 1
    weight 0.25
  ]
  edge [
    source 1
    target 2
    weight 2.0
  ]
  edge [
    source 1
    target 3
    weight 2.5
  ]
  edge [
    source 1
    target 4
    weight 0.25
  ]
  edge [
    source 1
    target 5
    weight 0.25
  ]
  edge [
    source 1
    target 6
    weight 0.25
  ]
  edge [
    source 1
    target 7
    weight 0.25
  ]
  edge [
    source 1
    target 8
    weight 0.5
  ]
  edge [
    source 1
    target 9
    weight 0.25
  ]
  edge [
    source 1
    target 10
    weight 1.25
  ]
  edge [
    source 2
    target 3
    weight 1.5
  ]
  edge [
    source 2
    target 10
    weight 0.75
  ]
]
