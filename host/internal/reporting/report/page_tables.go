package report

// This file has what the page adds to the tables that all formats share: their downloads, their widths in print, and
// the overview's scores.

import (
	"encoding/base64"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// download is a file that lies within its link, and so can be saved without scripts and without the results folder.
type download struct {
	Label, File string
	Address     template.URL
}

func newDownload(label, file, mediaType string, content []byte) download {
	address := "data:" + mediaType + ";charset=utf-8;base64," + base64.StdEncoding.EncodeToString(content)
	return download{Label: label, File: file, Address: template.URL(address)}
}

// pageRanking is a ranking on the page.
type pageRanking struct {
	ranking
	AboutTies []string
	Downloads []download
	PrintEms  int
}

func (r *report) newPageRanking(problem *analysis.Problem) pageRanking {
	table := r.rankingOf(problem)
	file := fmt.Sprintf("ranking-%d-%s-budget-%d", table.Problem, results.Slug(problem.Environment.Name), problem.Budget)
	var rows [][]string
	for _, row := range table.Rows {
		rows = append(rows, row.Cells)
	}
	return pageRanking{
		ranking:   table,
		AboutTies: aboutTies(problem),
		PrintEms:  printEms(table.Header, rows),
		Downloads: []download{
			newDownload("LaTeX", file+".tex", "application/x-tex", r.latexOf(problem)),
			newDownload("Markdown", file+".md", "text/markdown", r.markdownOf(problem)),
			newDownload("CSV", file+".csv", "text/csv", r.summaryOf(problem.Listed)),
		},
	}
}

// printEms returns the least width of a table in print, in ems, from which the page's style sizes its lettering to fit
// the paper. The header and the rows have the columns after the policy's name. Headings break at spaces, and cells not
// at all.
func printEms(header []string, rows [][]string) int {
	const (
		nameEms    = 15 // of the rank and the name together
		paddingEms = 0.8
		// DejaVu Sans, the widest of the usual fonts, is so much wider than emsOf says.
		plainWidening, boldWidening = 1.12, 1.25
	)
	ems := float64(nameEms)
	for column, heading := range header {
		widest := 0.0
		for word := range strings.FieldsSeq(heading) {
			widest = max(widest, boldWidening*emsOf(word))
		}
		for _, row := range rows {
			widest = max(widest, plainWidening*emsOf(row[column]))
		}
		ems += widest + paddingEms
	}
	return int(math.Ceil(ems))
}

// scoreTable is the overview as text. It has a column for each problem on the page.
type scoreTable struct {
	Headline string
	Problems []scoreColumn
	Rows     []scoreRow
	IsDense  bool // it has so many problems that their names stand upright
	PrintEms int
}

// mostLevelNames is how many problems' names fit side by side above the overview's scores.
const mostLevelNames = 4

type scoreColumn struct {
	Problem int // the problem's number, from 1
	Name    string
}

// scoreRow has the policy's overall score and its number of problems as its first two cells.
type scoreRow struct {
	figure.Summary
	textRow
	Shaded []scoreCell
}

// scoreCell is a policy's score on one problem. Its text is empty if there is none.
type scoreCell struct {
	Problem     int
	Text, Shade string
	IsDark      bool
}

// scoreCellBytes bounds a scoreCell on the page, with its markup and its key.
const scoreCellBytes = 110

// newScoreTable returns nil if there is one problem or no score.
func (r *report) newScoreTable() *scoreTable {
	if len(r.overall) == 0 {
		return nil
	}
	table := &scoreTable{Headline: r.overviewHeadline(), IsDense: len(r.onPage) > mostLevelNames}
	header := []string{"overall score", "problems"}
	for _, problem := range r.onPage {
		table.Problems = append(table.Problems, scoreColumn{Problem: r.numbers[problem], Name: problemName(problem)})
		header = append(header, problemName(problem))
	}
	if table.IsDense {
		clear(header[1:]) // an upright heading is narrower than its cells
	}

	listed := r.listedOverall()
	summaries := r.overviewRows()
	shadeOf := figure.ScoreShades(summaries)
	var texts [][]string
	for i, summary := range summaries {
		row := scoreRow{Summary: summary}
		row.Cells = []string{summary.Note, strconv.Itoa(listed[i].Problems)}
		row.Keys = sortKey(summary.Score) + ","
		text := slices.Clone(row.Cells)
		for column, score := range summary.Scores {
			cell := scoreCell{Problem: table.Problems[column].Problem}
			if !math.IsNaN(score) {
				cell.Text = figure.ScoreText(score)
				cell.Shade, cell.IsDark = shadeOf(score)
			}
			row.Shaded = append(row.Shaded, cell)
			row.Keys += "," + sortKey(score)
			text = append(text, cell.Text)
		}
		table.Rows = append(table.Rows, row)
		texts = append(texts, text)
	}
	table.PrintEms = printEms(header, texts)
	return table
}
