package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"endhw/model"
	"endhw/model/zoo"
)

func modelsCommand() *cli.Command {
	return &cli.Command{
		Name: "models", Category: categoryModels,
		Usage: "list the built-in models",
		Description: "Outside the experiments that a model was measured to be good at, the commands warn.\n" +
			"The accuracies were measured by eval, on each model quantized to its own precision.",
		UsageText: "endhw models\nendhw models --json",
		Flags:     []cli.Flag{jsonFlag()},
		Action:    listModels,
	}
}

// listedModel is an entry of models --json.
type listedModel struct {
	Name         string        `json:"name"`
	Architecture string        `json:"architecture"`
	Precision    string        `json:"precision"`
	Bytes        int           `json:"bytes"`
	MACsPerSite  int           `json:"macs_per_site"`
	Scores       []zoo.Score   `json:"scores"`
	GoodAt       []model.Range `json:"good_at"`
}

func listModels(c *cli.Context) error {
	var listed []listedModel
	for _, name := range zoo.Names() {
		m, err := listModel(name)
		if err != nil {
			return err
		}
		listed = append(listed, m)
	}
	if c.Bool("json") {
		return printJSON(c, listed)
	}
	rows := [][]string{{"model", "network", "precision", "file", "MACs a site or detector", "accuracy"}}
	ranges := [][]string{{"model", "measured to be good at"}}
	for _, m := range listed {
		var accuracies []string
		form := "%.3f at L=%d p=%v"
		if !m.GoodAt[0].OneRound {
			form = "%.4f at d=%d p=%v"
		}
		for _, score := range m.Scores {
			accuracies = append(accuracies, fmt.Sprintf(form, score.Accuracy, score.Distance, score.P))
		}
		rows = append(rows, []string{
			m.Name, m.Architecture, m.Precision, fmt.Sprintf("%d kB", m.Bytes/1000), fmt.Sprint(m.MACsPerSite),
			strings.Join(accuracies, ", "),
		})
		for _, r := range m.GoodAt {
			ranges = append(ranges, []string{m.Name, rangeText(r)})
		}
	}
	if err := printTable(c, rows); err != nil {
		return err
	}
	printf(c, "\n")
	return printTable(c, ranges)
}

func listModel(name string) (listedModel, error) {
	network, err := zoo.Load(name)
	if err != nil {
		return listedModel{}, err
	}
	data, _ := zoo.Bytes(name)
	m := listedModel{
		Name: name, Architecture: network.Info.Architecture, Precision: defaultPrecision(network.Info),
		Bytes: len(data), MACsPerSite: network.MACsPerSite(),
	}
	m.GoodAt, err = zoo.Ranges(name)
	if err == nil {
		m.Scores, err = zoo.Scores(name)
	}
	return m, err
}

func rangeText(r model.Range) string {
	text := fmt.Sprintf("the %s up to %d×%[2]d", r.Family, r.MaxSize)
	if r.OneRound {
		text += ", perfect measurements"
	}
	if r.MaxFiring == 0 {
		return text + ", even depolarizing noise"
	}
	return text + fmt.Sprintf(", firing %.2g to %.2g, unevenness to %.2g, bias to %.4g",
		r.MinFiring, r.MaxFiring, r.MaxUnevenness, r.MaxBias)
}
